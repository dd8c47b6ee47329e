"""One source for two speeds: kernels run compiled on int64, or as Python on integers of any size.

A kernel is a function marked `@kernel`, in the Python that Numba compiles. It takes integers, flat
integer arrays and named tuples of both, allocates with `zeros`, and calls only other kernels. The
caller proves a bound on every value that the kernel computes, and `choose_path` picks the `Path`:

    path = choose_path(magnitude=bound, work=estimated_steps)
    result = path.values(path.function(my_kernel)(path.array(numbers), 3))

A compiled kernel cannot look at the clock, so long work is cut into slices by `SlicedRun`.

Every path gives the same result. Loading Numba takes about a second, so work is interpreted until
it has cost about that much. Compiling takes far longer, so a kernel that is not on disk stays
interpreted until the `builder` has made it. TROPCHECK_KERNELS=compiled or =interpreted overrides
all this.
"""

import os
import sys
import time
from array import array
from collections.abc import Callable, Sequence
from contextvars import ContextVar
from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, TypeVar

from tropcheck.problems.budget import Budget
from tropcheck.problems.errors import InputError

if TYPE_CHECKING:
    from tropcheck.kernels.builder import Builder

Array = list[int]
"""A list, or on the compiled path an int64 NumPy array: use only indexing, slicing and `len`."""

Kernel = TypeVar("Kernel", bound=Callable[..., Any])
State = TypeVar("State")

INT64_LIMIT = 2**63
_WORK_BEFORE_LOADING = 2_000_000
_SECONDS_TO_COMPILE = 30
_SECONDS_BETWEEN_LOOKS = 0.25
_SMALL_WORK = 60_000
# The steps in a slice, which then takes about a tenth of a second.
_COMPILED_FUEL, _INTERPRETED_FUEL = 2_000_000, 50_000


class Path(NamedTuple):
    """A way to run kernels: it makes their arrays, reads arrays back, and gives their code."""

    name: str
    array: Callable[[Any], Array]
    values: Callable[[Array], list[int]]
    function: Callable[[Any], Any]

    def view(self, numbers: Any) -> Any:
        """An `array.array("q")` as an array of this path, sharing its memory."""
        return self.array(memoryview(numbers)) if self.name == "compiled" else memoryview(numbers)


def _same(value: Any) -> Any:
    return value


def as_list(array: Any) -> list[int]:
    """The Python integers in an array of any path."""
    return array if isinstance(array, list) else array.tolist()


INTERPRETED = Path("interpreted", as_list, _same, _same)
EXACT = Path("exact", as_list, _same, _same)

paths_taken: set[str] = set()
"""The paths chosen since this was last cleared, so that a campaign can show it drove them all."""

_running_budget: ContextVar[Budget | None] = ContextVar("budget", default=None)
_interpreted_work = 0
_compiles_here = _is_broken = False
_built: set[Any] = set()
_next_look: dict[Any, float] = {}


def kernel(function: Kernel) -> Kernel:
    """Mark a function as a kernel. Called directly, it stays plain Python."""
    function.__dict__["is_kernel"] = True
    return function


def borrowing_kernel(function: Kernel) -> Kernel:
    """Mark a kernel that allocates nothing, and returns no array but a slice, typed `Array`.

    Numba then counts no references in it, which for a named tuple of arrays costs more than the
    work. It is inlined into its callers, and must not divide by zero.
    """
    function.__dict__["borrows"] = True
    return kernel(function)


def zeros(length: int) -> Array:
    """A new array, for use within a kernel."""
    return [0] * length


def look_at_clock() -> None:
    """For use between the passes of a kernel. Interpreted, one slice of a large input is long."""
    if budget := _running_budget.get():
        budget.spend(0)


def largest(numbers: Sequence[int]) -> int:
    """The greatest magnitude among the numbers, from which callers work out their bounds."""
    if isinstance(numbers, array) and len(numbers) > 10_000:  # NumPy scans these far faster.
        import numpy

        view = numpy.asarray(numbers)
        return max(int(view.max()), -int(view.min()))
    return max(max(numbers), -min(numbers)) if numbers else 0


def _mode() -> str:
    mode = os.environ.get("TROPCHECK_KERNELS") or "auto"
    if mode not in ("auto", "compiled", "interpreted"):
        raise InputError(f"TROPCHECK_KERNELS is {mode!r}; use auto, compiled or interpreted")
    # Without its JIT, Numba would run kernels as Python on NumPy's integers: the worst of both.
    return "interpreted" if os.environ.get("NUMBA_DISABLE_JIT", "0") not in ("", "0") else mode


@cache
def _imported(module: str, name: str) -> Path:
    global _is_broken
    try:
        path: Path = getattr(import_module(f"tropcheck.kernels.{module}"), name)
    except (ImportError, OSError) as error:
        print(f"tropcheck: running slowly, as Numba does not load: {error}", file=sys.stderr)
        _is_broken, path = True, INTERPRETED
    return path


def load_stored() -> None:
    """From now on, even the smallest work runs compiled, as far as its kernels are on disk."""
    global _interpreted_work
    _interpreted_work = _WORK_BEFORE_LOADING


def load_compiler() -> None:
    """The same, and kernels that are not on disk are compiled in this process."""
    global _compiles_here
    _compiles_here = True
    load_stored()


def may_compile() -> bool:
    """False once it is known that all work is interpreted."""
    return not _is_broken and _mode() != "interpreted"


def always_compiles() -> bool:
    """Whether even the smallest work is to run compiled."""
    return _mode() == "compiled"


@cache
def _builder() -> "Builder":
    from tropcheck.kernels.builder import Builder

    return Builder()


def _is_ready(kernels: Sequence[Any], budget: Budget, is_needed: bool = False) -> bool:
    """Whether the kernels are built, or are to be compiled here.

    That cannot be interrupted, so it starts only well before a deadline.
    """
    if _built.issuperset(kernels):
        return True
    if not may_compile():
        return False
    here, now = _compiles_here or is_needed, time.monotonic()
    if not always_compiles():
        if not here and now < _next_look.get(kernels[0], 0):
            return False
        from tropcheck.kernels.cache import Files

        _next_look[kernels[0]] = now + _SECONDS_BETWEEN_LOOKS
        if not all(Files(each).hold_code() for each in kernels):
            family = "automata" if ".timed." in kernels[0].__module__ else "systems"
            if not here and _builder().miss(family, budget.deadline):
                return False
            if budget.ends_within(_SECONDS_TO_COMPILE):
                return False
    _built.update(kernels)
    return True


def direct_path(kernels: Sequence[Any], budget: Budget, is_needed: bool) -> Path | None:
    """For borrowing kernels that are of use only compiled: None while they are not ready.

    Kernels that the work cannot go on without are waited for.
    """
    if not (may_compile() and _is_ready(kernels, budget, is_needed)):
        return None
    path = _imported("direct", "DIRECT")
    return None if path is INTERPRETED else path


def choose_path(magnitude: int, work: int, kernels: Sequence[Any], budget: Budget) -> Path:
    """The path for a call of the kernels, of about `work` steps, with values within `magnitude`."""
    global _interpreted_work
    path = EXACT
    if magnitude < INT64_LIMIT:
        _interpreted_work += work
        pays = _interpreted_work >= _WORK_BEFORE_LOADING or always_compiles()
        is_ready = pays and _is_ready(kernels, budget)
        path = _imported("compiler", "COMPILED") if is_ready else INTERPRETED
    paths_taken.add(path.name)
    return path


def on_path(path: Path, value: Any) -> Any:
    """The tuple with each array in it, at any depth, made an array of the path."""
    parts = list(value)
    for index, part in enumerate(parts):
        if isinstance(part, tuple):
            parts[index] = on_path(path, part)
        elif hasattr(part, "__len__"):
            parts[index] = path.array(part)
    return tuple.__new__(type(value), parts)


def run_at_once(
    whole: Callable[..., tuple[int, bool, State]],
    arguments: tuple[Any, ...],
    magnitude: int,
    work: int,
    budget: Budget,
) -> State | None:
    """The result of small work, or None if it needs a `SlicedRun` after all.

    Handing a state to Python and back costs more than a small case. `whole(*arguments, fuel)`
    starts and advances one, and returns the steps, whether it is done, and just the result.
    """
    if work > _SMALL_WORK:
        return None
    path = choose_path(magnitude, work, (whole,), budget)
    fuel = _fuel(INTERPRETED, magnitude)  # The same on every path, and so are the steps.
    steps, done, result = path.function(whole)(*on_path(path, arguments), fuel)
    budget.spend(steps)
    return result if done else None


def _fuel(path: Path, magnitude: int) -> int:
    if path.name == "compiled":
        return _COMPILED_FUEL
    return 1 + _INTERPRETED_FUEL // (1 + magnitude.bit_length() // 2000)


class SlicedRun(Generic[State]):
    """The `state` that the kernel `start` makes of the arguments, and that `advance` works on.

    `advance(state, fuel)` works in place until it has taken `fuel` steps, and returns the steps
    taken and whether it is done. Work that proves long moves to the compiled path between slices,
    so no array that changes may be in the state twice. Read the state's arrays with `as_list`.
    """

    def __init__(
        self,
        start: Callable[..., State],
        advance: Callable[[State, int], tuple[int, bool]],
        arguments: tuple[Any, ...],
        magnitude: int,
        work: int,
        budget: Budget,
    ) -> None:
        self._kernels, self._magnitude, self._budget = (start, advance), magnitude, budget
        self._path = choose_path(magnitude, work, self._kernels, budget)
        self.state: State = self._call(start, *on_path(self._path, arguments))

    def _call(self, function: Any, *arguments: Any) -> Any:
        token = _running_budget.set(self._budget)
        try:
            return self._path.function(function)(*arguments)
        finally:
            _running_budget.reset(token)

    def advance(self, quota: int = INT64_LIMIT) -> bool:
        """Whether the work is done within about `quota` more steps, alike on every path."""
        while quota > 0:
            fuel = min(quota, _fuel(self._path, self._magnitude))
            steps, done = self._call(self._kernels[1], self.state, fuel)
            self._budget.spend(steps)
            if done:
                return True
            quota -= steps
            if self._path is INTERPRETED:
                self._path = choose_path(self._magnitude, 4 * steps, self._kernels, self._budget)
                self.state = on_path(self._path, self.state)
        return False

    def finish(self) -> State:
        """The state once the work is done."""
        self.advance()
        return self.state
