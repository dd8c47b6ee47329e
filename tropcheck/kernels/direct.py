"""Calls the machine code of borrowing kernels without Numba, whose import takes half a second.

Such a kernel needs nothing of Numba's run-time. So Numba compiles a function of one vector of
*words*, which holds each integer argument, and the address and length of each array. The results
come back in the first words. Later runs load that code with LLVM alone, and call it by ctypes.
"""

import ctypes
from array import array
from collections.abc import Callable, Iterator
from functools import cache
from itertools import count
from types import FunctionType
from typing import Any, get_args

from llvmlite import binding

from tropcheck.kernels import Path, as_list
from tropcheck.kernels.cache import Files

# Numba's convention: a status, from room for a result, room for an exception, and the argument.
_ENTRY = ctypes.CFUNCTYPE(ctypes.c_int32, ctypes.c_void_p, ctypes.c_void_p, ctypes.c_void_p)
_SPARE_WORDS = 2


def _flatten(value: tuple[Any, ...], words: list[int]) -> None:
    for part in value:
        if isinstance(part, memoryview):
            words += ctypes.addressof(ctypes.c_char.from_buffer(part)) if part else 0, len(part)
        elif isinstance(part, tuple):
            _flatten(part, words)
        else:
            words.append(part)


def _rebuilt(value: tuple[Any, ...], places: Iterator[int], names: dict[str, Any]) -> str:
    """The source that makes these values of the words. `names` gets the classes that it uses."""
    parts = []
    for part in value:
        if isinstance(part, memoryview):
            parts.append(f"view(words[{next(places)}], words[{next(places)}])")
        elif isinstance(part, tuple):
            names[name := type(part).__name__] = type(part)
            parts.append(f"{name}({_rebuilt(part, places, names)})")
        else:
            parts.append(f"words[{next(places)}]")
    return ", ".join(parts)


def _machine() -> Any:
    binding.initialize_native_target()
    binding.initialize_native_asmprinter()
    return binding.Target.from_default_triple().create_target_machine(*_processor(), 3, jit=True)


def _processor() -> tuple[str, str]:
    try:
        return binding.get_host_cpu_name(), binding.get_host_cpu_features().flatten()
    except RuntimeError:  # LLVM cannot tell the features on every system.
        return binding.get_host_cpu_name(), ""


class _Kernel:
    """Every call of one kernel has arguments of the same shape."""

    def __init__(self, function: FunctionType) -> None:
        self._function, returned = function, function.__annotations__["return"]
        self._results = len(get_args(returned)) or int(returned is not None)
        self._entry: Callable[..., int] | None = None

    def __call__(self, *arguments: Any) -> Any:
        flat = [0] * _SPARE_WORDS
        _flatten(arguments, flat)
        words = array("q", flat)
        start, _ = words.buffer_info()
        self._entry = self._entry or self._load(arguments)
        if self._entry(start, start + words.itemsize, start) > 0:
            raise RuntimeError(f"the kernel {self._function.__name__} raised an exception")
        results = words[_SPARE_WORDS : _SPARE_WORDS + self._results]
        return results[0] if len(results) == 1 else tuple(results)

    def _load(self, arguments: tuple[Any, ...]) -> Callable[..., int]:
        names: dict[str, Any] = {}
        results = ", ".join(f"words[{_SPARE_WORDS + n}]" for n in range(self._results)) or "_"
        call = f"{results} = kernel({_rebuilt(arguments, count(_SPARE_WORDS), names)})"
        files = Files(self._function)
        key = call, [each._fields for each in names.values()], _processor()
        if (stored := files.load(key)) is None:
            from tropcheck.kernels.compiler import assembly

            module, symbol = assembly(self._function, call, names)
            stored = f"{symbol}\0".encode() + _machine().emit_object(binding.parse_assembly(module))
            files.save(key, stored)
        name, _, code = stored.partition(b"\0")
        # The engine owns the memory of the code.
        self._engine = binding.create_mcjit_compiler(binding.parse_assembly(""), _machine())
        self._engine.add_object_file(binding.ObjectFileRef.from_data(code))
        self._engine.finalize_object()
        return _ENTRY(self._engine.get_function_address(name.decode()))


def _same(view: Any) -> Any:
    return view


DIRECT = Path("compiled", _same, as_list, cache(_Kernel))
"""Its arrays are the views that `Path.view` makes."""
