"""The compiled path: Numba builds each kernel on first use and caches it on disk."""

import hashlib
import sys
from collections.abc import Callable
from functools import cache
from types import CodeType, FunctionType
from typing import Any

import numba
import numpy
from numba.core import event
from numba.extending import overload, register_jitable

from tropcheck.kernels import Path, zeros

overload(zeros)(lambda length: lambda length: numpy.zeros(length, numpy.int64))


class _Announcer(event.Listener):  # type: ignore[misc]
    """Explains the wait, once, when a kernel is not in the cache."""

    announced = False

    def on_start(self, started: Any) -> None:
        if not self.announced and "is_kernel" in started.data["dispatcher"].py_func.__dict__:
            self.announced = True
            print("tropcheck: compiling kernels; later runs load them from disk", file=sys.stderr)

    def on_end(self, ended: Any) -> None:
        pass


event.register("numba:compile", _Announcer())


def _code_parts(code: CodeType) -> tuple[list[object], list[str]]:
    """What decides the meaning of the code and of code nested in it, and the names they use."""
    parts: list[object] = [code.co_code]
    names = list(code.co_names)
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            inner_parts, inner_names = _code_parts(constant)
            parts.append(inner_parts)
            names += inner_names
        else:
            parts.append(constant)
    return parts, names


@cache
def _register(function: FunctionType) -> str:
    """Make a kernel and those that it calls known to Numba, and return a digest of them all."""
    register_jitable(function)
    parts, names = _code_parts(function.__code__)
    for name in names:
        value = function.__globals__.get(name)
        if isinstance(value, FunctionType) and "is_kernel" in value.__dict__:
            parts.append(_register(value))
        elif isinstance(value, int):
            parts.append(value)
        elif isinstance(value, type):
            parts.append(getattr(value, "_fields", None))
    return hashlib.sha256(repr((parts, names)).encode()).hexdigest()[:16]


@cache
def _compile(function: FunctionType) -> Callable[..., Any]:
    # Numba's cache misses a change to a callee in another file, so the digest names the entry.
    entry = FunctionType(function.__code__, function.__globals__, function.__name__)
    entry.__dict__.update(function.__dict__)
    entry.__qualname__ = f"{function.__name__}_{_register(function)}"
    try:
        compiled: Callable[..., Any] = numba.njit(cache=True)(entry)
    except RuntimeError:  # No folder for the cache is writable.
        compiled = numba.njit(entry)
    return compiled


def _array(values: list[int]) -> Any:
    return numpy.array(values, numpy.int64)


def _values(array: Any) -> Any:
    return array.tolist()


COMPILED = Path("compiled", _array, _values, _compile)
