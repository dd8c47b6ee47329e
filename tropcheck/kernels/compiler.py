"""Numba builds each kernel on first use, or loads it from our files."""

import pickle
from contextlib import suppress
from functools import cache, partial
from types import FunctionType
from typing import Any, cast

import numba
import numpy
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.serialize import dumps
from numba.extending import intrinsic, overload, register_jitable

from tropcheck.kernels import Array, Path, as_list, look_at_clock, zeros
from tropcheck.kernels.builder import announce
from tropcheck.kernels.cache import Files, callees

overload(look_at_clock)(lambda: lambda: None)
# Forced inlining halves the zone search's time, but the LLVM of Numba 0.60 takes minutes over it.
_INLINES = numba.version_info.short >= (0, 62)
_WORDS, _ARRAY = numba.types.CPointer(numba.int64), numba.int64[::1]

overload(zeros)(lambda length: lambda length: numpy.zeros(length, numpy.int64))


def _options(function: FunctionType) -> dict[str, Any]:
    return {"_nrt": False, "error_model": "numpy"} if "borrows" in function.__dict__ else {}


@cache
def _register(function: FunctionType) -> None:
    """Make a kernel and those that it calls known to Numba."""
    options = _options(function)
    if options and function.__annotations__.get("return") == Array:
        # Numba lets no function return an array uncounted, so its body joins the caller's.
        register_jitable(inline="always", _nrt=True)(function)
    else:
        register_jitable(**options, forceinline=bool(options) and _INLINES)(function)
    for callee in callees(function):
        _register(callee)


class _Cache(NullCache):  # type: ignore[misc]
    """What a dispatcher of Numba's asks before it compiles, and tells afterwards."""

    def __init__(self, function: FunctionType, context: Any) -> None:
        self._files, self._target = (
            Files(function),
            (numba.__version__, context.codegen().magic_tuple()),
        )

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        with suppress(Exception):
            if stored := self._files.load((signature, self._target)):
                return CompileResult._rebuild(context, *pickle.loads(stored))
        announce()
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        if not result.library.has_dynamic_globals:
            self._files.save((signature, self._target), dumps(result._reduce()))


@cache
def _compile(function: FunctionType) -> Any:
    _register(function)
    compiled = numba.njit(**_options(function))(function)
    compiled._cache = _Cache(function, compiled.targetctx)
    return compiled


COMPILED = Path("compiled", cast(Any, partial(numpy.asarray, dtype=numpy.int64)), as_list, _compile)


@intrinsic  # type: ignore[untyped-decorator]
def _view(context: Any, address: Any, length: Any) -> Any:
    """The array at that address. `numba.carray` would need the run-time."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        view, width = context.make_array(_ARRAY)(context, builder), arguments[1].type(8)
        data = builder.inttoptr(arguments[0], view.data.type)
        context.populate_array(
            view, data=data, shape=arguments[1:], strides=[width], itemsize=width, meminfo=None
        )
        return view._getvalue()

    return _ARRAY(numba.int64, numba.int64), emit


def assembly(function: FunctionType, call: str, names: dict[str, Any]) -> tuple[str, str]:
    """The LLVM module of a statement that calls a borrowing kernel on `words`, and its symbol."""
    announce()
    _register(function)
    scope = {**names, "kernel": function, "view": _view}
    exec(f"def entry(words):\n    {call}", scope)
    bare = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    compiled = numba.njit((_WORDS,), **_options(function), **bare)(scope["entry"])
    return compiled.inspect_llvm((_WORDS,)), compiled.overloads[_WORDS,].fndesc.llvm_func_name
