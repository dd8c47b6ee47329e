"""One source for two speeds: kernels run compiled on int64, or as Python on integers of any size.

A kernel is a function marked `@kernel`, in the Python that Numba compiles. It takes integers and
flat integer arrays, allocates with `zeros`, and calls only other kernels. The caller proves a bound
on every value that the kernel computes, and `choose_path` picks the `Path` to run it on:

    path = choose_path(magnitude=bound, work=estimated_steps)
    result = path.values(path.function(my_kernel)(path.array(numbers), 3))

Every path gives the same result. Loading Numba takes about a second, so work is interpreted until
it has cost about that much. TROPCHECK_KERNELS=compiled or =interpreted overrides this.
"""

import os
from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

from tropcheck.problems.errors import InputError

Array = list[int]
"""A list, or on the compiled path an int64 NumPy array: use only indexing, slicing and `len`."""

Kernel = TypeVar("Kernel", bound=Callable[..., Any])

INT64_LIMIT = 2**63
_WORK_BEFORE_LOADING = 2_000_000


class Path(NamedTuple):
    name: str
    array: Callable[[list[int]], Array]
    values: Callable[[Array], list[int]]
    function: Callable[[Any], Any]


def _same(value: Any) -> Any:
    return value


INTERPRETED = Path("interpreted", _same, _same, _same)
EXACT = Path("exact", _same, _same, _same)

paths_taken: set[str] = set()
"""The paths chosen since this was last cleared, so that a campaign can show it drove them all."""

_interpreted_work = 0
_compiled: Path | None = None


def kernel(function: Kernel) -> Kernel:
    function.__dict__["is_kernel"] = True
    return function


def zeros(length: int) -> Array:
    return [0] * length


def _mode() -> str:
    mode = os.environ.get("TROPCHECK_KERNELS") or "auto"
    if mode not in ("auto", "compiled", "interpreted"):
        raise InputError(f"TROPCHECK_KERNELS is {mode!r}; use auto, compiled or interpreted")
    return mode


def load_compiler() -> None:
    """From now on, run compiled whatever fits int64."""
    global _compiled
    if _compiled is None and _mode() != "interpreted":
        from tropcheck.kernels.compiler import COMPILED

        _compiled = COMPILED


def choose_path(magnitude: int, work: int) -> Path:
    """The path for a call of about `work` steps whose values stay within `magnitude`."""
    global _interpreted_work
    if magnitude >= INT64_LIMIT:
        path = EXACT
    else:
        if _compiled is None:
            _interpreted_work += work
            if _interpreted_work > _WORK_BEFORE_LOADING or _mode() == "compiled":
                load_compiler()
        path = _compiled or INTERPRETED
    paths_taken.add(path.name)
    return path
