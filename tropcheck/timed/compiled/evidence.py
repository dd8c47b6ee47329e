"""The passed states of a search with plain inclusion, as the states of an invariant."""

from collections.abc import Iterator
from functools import cache, lru_cache

from tropcheck.kernels import Array, as_list, borrowing_kernel
from tropcheck.polyhedra.rows.space import Space
from tropcheck.problems.budget import Budget
from tropcheck.problems.evidence import SymbolicState
from tropcheck.problems.rows import Row, System
from tropcheck.timed.compiled.arrays import Arrays
from tropcheck.timed.compiled.keys import Bounds, Fields, read_key
from tropcheck.timed.compiled.matrices import FINITE, INFINITY, add
from tropcheck.timed.compiled.model import gather_bounds
from tropcheck.timed.compiled.store import BLOCK, BLOCK_END, KEY
from tropcheck.timed.model.semantics import Semantics

# Places that differ only in their integers mostly have the same zones.
_REMEMBERED_LOCATIONS = 5_000
_Known = dict[tuple[int, ...], System]


@borrowing_kernel
def _list_needed(zone: Array, size: int, needed: Array) -> int:
    """Writes the offset and the bound of some entries that give the zone, and says where they end.

    An entry is dropped where two that still stand imply it. `x >= 0` stands, and is left unsaid.
    """
    end = 0
    for at in range(size * size - 1, 0, -1):
        i, j, bound = at // size, at % size, zone[at]
        if bound >= FINITE or i == j or (i == 0 and bound == 0):
            continue
        for k in range(size):
            if k != i and k != j and add(zone[i * size + k], zone[k * size + j]) <= bound:
                zone[at] = INFINITY
        if zone[at] == bound:
            needed[end], needed[end + 1] = at, bound
            end += 2
    return end


@borrowing_kernel
def describe(
    key: Array, bounds: Bounds, fields: Fields, zone: Array, needed: Array
) -> tuple[int, int]:
    """Gives the words that the key has, and those that `_list_needed` writes for its zone."""
    words = read_key(key, bounds, fields, zone)
    return words, _list_needed(zone, len(bounds.lower), needed)


def symbolic_states(
    arrays: Arrays, semantics: Semantics, budget: Budget
) -> Iterator[SymbolicState]:
    """Those of a finished search, by place in the order found."""
    tables, size, processes = arrays.tables, arrays.tables.size, semantics.network.processes
    space, kernel = Space(semantics.variables.column_names), arrays.path.function(describe)
    zone, needed = arrays.blank(size**2), arrays.blank(2 * size**2)
    arena = arrays.arena()

    @cache
    def row(at: int, bound: int) -> Row:
        return space.decode([(at // size, ((at % size, bound),))])[0]

    def system_at(start: int, bounds: Bounds, known: _Known) -> tuple[int, System]:
        """The words of a key, which are as many for all with these bounds, and its rows."""
        words = len(next(iter(known), ()))
        if (rows := known.get(tuple(arena[start : start + words]))) is None:
            words, end = kernel(arena[start:], bounds, tables.fields, zone, needed)
            entries = as_list(needed[:end])[::-1]
            rows = tuple(map(row, entries[1::2], entries[::2]))
            known[tuple(arena[start : start + words])] = rows
        return words, rows

    @lru_cache(_REMEMBERED_LOCATIONS)
    def read_at(*locations: int) -> tuple[tuple[str, ...], Bounds, _Known]:
        bounds = Bounds(arrays.blank(size), arrays.blank(size))
        gather_bounds(tables.model, list(locations), bounds)
        names = (each.locations[at].name for each, at in zip(processes, locations, strict=True))
        return tuple(names), bounds, {}

    for place, cells in arrays.places():
        names, bounds, known = read_at(*cells[: len(processes)])
        integers, entry = tuple(cells[len(processes) :]), arena[place + BLOCK]
        while entry < arena[place + BLOCK_END]:
            budget.check()
            words, rows = system_at(entry + KEY, bounds, known)
            yield SymbolicState(names, integers, rows)
            entry += KEY + words
