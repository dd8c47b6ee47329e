"""Compiled kernels on disk. Whatever goes wrong here costs a compilation, and nothing more.

Nothing here imports Numba, since that takes longer than many a question. Its own files will not do
either: it raises on one that is cut short or cannot be written, and runs machine code that is
damaged. Ours carry a checksum.
"""

import hashlib
import os
import re
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from types import CodeType, FunctionType

_CHECKSUM_BYTES = 32


def folders() -> list[Path]:
    """All are read, so an image can be built by one user and run by another."""
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        return [Path(chosen, "tropcheck")]
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111
    return [Path(__file__).with_name("__pycache__"), Path(home, "tropcheck")]


def writable_folder() -> Path | None:
    for folder in folders():
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            if os.access(folder, os.W_OK):
                return folder
    return None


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


def callees(function: FunctionType) -> Iterator[FunctionType]:
    for name in _code_parts(function.__code__)[1]:
        value = function.__globals__.get(name)
        if isinstance(value, FunctionType) and "is_kernel" in value.__dict__:
            yield value


@cache
def digest(function: FunctionType) -> str:
    """It changes with the meaning of the kernel, or of any that it calls."""
    parts, names = _code_parts(function.__code__)
    parts += (
        function.__defaults__,
        "borrows" in function.__dict__,
        *map(digest, callees(function)),
    )
    for value in map(function.__globals__.get, names):
        if isinstance(value, int | float | str | tuple):
            parts.append(value)
        elif isinstance(value, type):
            parts.append(getattr(value, "_fields", None))
    return _short_hash((parts, names))


def _short_hash(value: object) -> str:
    return hashlib.sha256(repr(value).encode()).hexdigest()[:16]


@cache
def _surroundings() -> str:
    """Tells most other Numbas and processors apart. The key of a file tells the rest."""
    found: list[object] = [sys.implementation.cache_tag]
    if (numba := find_spec("numba")) and numba.origin:
        found += sorted(each.name for each in Path(numba.origin).parents[1].glob("numba-*"))
    with suppress(OSError), Path("/proc/cpuinfo").open() as facts:
        found += re.findall(r"^(?:model name|flags|Features).*", facts.read(2**13), re.M)[:2]
    return _short_hash(found)


class Files:
    """Those of one kernel. Each has a checksum, and then the code for one signature."""

    def __init__(self, function: FunctionType) -> None:
        self._stem = f"{function.__name__}.{digest(function)}.{_surroundings()}"

    def _first_intact(self, pattern: str) -> bytes | None:
        for folder in folders():
            with suppress(OSError):
                for file in folder.glob(f"{self._stem}.{pattern}.nbc"):
                    stored = file.read_bytes()
                    checksum, content = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
                    if hashlib.sha256(content).digest() == checksum:
                        return content
        return None

    def hold_code(self) -> bool:
        """Whether a call is likely to need no compilation."""
        return self._first_intact("*") is not None

    def load(self, key: object) -> bytes | None:
        return self._first_intact(_short_hash(key))

    def save(self, key: object, content: bytes) -> None:
        with suppress(OSError):
            if folder := writable_folder():
                file = folder / f"{self._stem}.{_short_hash(key)}.nbc"
                file.write_bytes(hashlib.sha256(content).digest() + content)
