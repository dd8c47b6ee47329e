"""Cases for zone libraries: their own kinds, and any kind with zones for its sets.

A zone here has real points only, so that its matrix says all there is to say of it.
"""

from collections.abc import Callable
from fractions import Fraction

from tropcheck.families import Keys
from tropcheck.families.dice import Dice
from tropcheck.families.systems.generators import constructions, geometry
from tropcheck.families.systems.generators.coordinates import Coordinates
from tropcheck.families.systems.generators.large_sets import wants_large_set
from tropcheck.families.systems.generators.small_systems import (
    CONSTANT,
    GERM,
    INFINITE,
    PLAIN,
    SmallSystem,
    at_most,
    germ_or_plain,
    moved,
)
from tropcheck.families.systems.restrictions import floors
from tropcheck.families.systems.transforms import Affine, level_row, map_numbers, systems_of
from tropcheck.problems.cases import Case
from tropcheck.problems.kinds import KINDS, SET_CERTIFICATE_KINDS
from tropcheck.problems.rows import Dbm, DifferenceBound


def _bounds(dice: Dice, total: int, count: int) -> SmallSystem:
    """Bounds that the origin meets, if only just."""
    pairs = (dice.some(range(total + 1), 2) for _ in range(count))
    offsets = (dice.pick((0, 1, 1, 2, dice.gap())) for _ in range(count))
    return [
        at_most(low, high, offset, germ_or_plain(dice) if offset else PLAIN)
        for (low, high), offset in zip(pairs, offsets, strict=True)
    ]


def _circuit(dice: Dice, total: int, broken: bool) -> SmallSystem:
    """Ties around a circuit. One strict or negative bound breaks it."""
    columns = dice.some(range(total + 1), dice.between(2, total + 1))
    rows = [at_most(columns[place - 1], column) for place, column in enumerate(columns)]
    if broken:
        miss = (0, GERM) if dice.chance(dice.germs) else (-1, PLAIN)
        rows[0] = at_most(columns[-1], columns[0], *miss)
    return rows


def _zone(dice: Dice, total: int, planted: SmallSystem, count: int) -> SmallSystem:
    floored = dice.finite or dice.restrictions.closed
    real = [
        at_most(CONSTANT, column, dice.pick((0, 1, 2, 4)))
        if floored or dice.chance(0.4)
        else at_most(CONSTANT, column, 0, INFINITE)
        for column in range(1, total + 1)
    ]
    return dice.shuffled([*real, *planted, *_bounds(dice, total, count)][: dice.max_rows])


def _zone_keys(dice: Dice, kind: str) -> Keys:
    keys = KINDS[kind].required
    sizes: tuple[int, ...] = (1, 2, 2, 3)
    if KINDS[kind].decision:
        sizes = (12, 20, 30) if dice.large else (*sizes, 3, 4, 6)
    elif kind in SET_CERTIFICATE_KINDS and wants_large_set(dice):
        sizes = (5, 6) if "others" in keys else (5, 8, 12) if "other" in keys else (12, 16, 24)
        dice.magnitude = min(dice.magnitude, 2**32)
    total = min(dice.pick(sizes), dice.max_vars, max(1, dice.max_rows // 2))
    columns = range(1, total + 1)
    asks_emptiness = "empty" in KINDS[kind].answer or "support" in KINDS[kind].answer
    broken = dice.verdict if asks_emptiness else dice.chance(0.05)
    planted = _circuit(dice, total, broken) if broken or dice.chance(0.3) else []
    # A goal is the last bound of a circuit, which the others imply or just fail to.
    path = _circuit(dice, total, False) if "goal" in keys else []
    rows = _zone(dice, total, planted + path[1:], dice.between(0, 2 * total))
    coordinates = Coordinates(dice, total, rows)

    def another() -> SmallSystem:
        near = {column: dice.small(1) for column in columns}
        return moved(_zone(dice, total, [], dice.between(0, 2 * total)), near)

    def goal() -> SmallSystem:
        [(high, _, _)], [(low, _, _)] = path[0]
        miss = (0, GERM) if dice.chance(dice.germs) else (-1, PLAIN)
        real = [row for row in rows if row[0][0][0] == CONSTANT]
        return [*real, at_most(low, high, *((0, PLAIN) if dice.verdict else miss))]

    def names(most: int) -> list[int]:
        return dice.some(columns, dice.between(1, most))

    def copies() -> SmallSystem:
        """Assignments under which a zone stays one."""
        return [at_most(column, dice.between(0, total), dice.small(2)) for column in names(2)]

    draws: dict[str, Callable[[], object]] = {
        "vars": lambda: coordinates.vars,
        "system": lambda: coordinates.system(rows),
        "goal": lambda: coordinates.system(goal()),
        "other": lambda: coordinates.system(another()),
        "others": lambda: tuple(coordinates.system(another()) for _ in range(dice.between(1, 2))),
        "eliminate": lambda: tuple(map(coordinates.name, names(2))),
        "objective": lambda: tuple(map(coordinates.name, names(2))),
        "assignments": lambda: tuple(map(level_row, coordinates.system(copies()))),
        "assign": lambda: tuple(
            (coordinates.name(column), coordinates.value(column, dice.small(2)))
            for column in names(2)
        ),
    }
    drawn = {key: draws[key]() for key in keys}
    if "redundancy" in KINDS[kind].optional:
        drawn["redundancy"] = constructions.redundancy(dice)
    return drawn


def _lifted(dice: Dice, kind: str, keys: Keys) -> Keys:
    """The case moved so that each variable's least lower bound is 0, or a little more."""
    case = Case("", kind, **keys)
    lows = [*case.assign, *(floor for rows in systems_of(case) for floor in floors(rows))]
    lows += [(name, v) for point in case.points for name, v in point.items() if v is not None]
    for line in case.matrix[:1]:
        lows += [(name, -b.value) for name, b in zip(case.vars, line[1:], strict=True) if b]
    moves = {name: dice.pick((0, 0, 0, 1, 3)) - low for name, low in sorted(lows, reverse=True)}
    case = Affine(moves).case(case)
    return {key: getattr(case, key) for key in keys}


def _made_tiny(dice: Dice, kind: str, keys: Keys) -> Keys:
    """The case on a scale where a test with a tolerance takes different bounds for equal."""
    divisor = 2 ** dice.between(4, dice.pick((40, 40, 110)))
    case = map_numbers(Case("", kind, **keys), lambda number: Fraction(number, divisor))
    return {key: getattr(case, key) for key in keys}


def _zero_diagonal(matrix: Dbm) -> Dbm:
    return tuple((*line[:i], DifferenceBound(0), *line[i + 1 :]) for i, line in enumerate(matrix))


def restricted(kind: str, draw: Callable[[Dice], Keys]) -> Callable[[Dice], Keys]:
    """The generator, keeping to `zones`, `nonnegative`, `any_redundancy` and `any_scale`."""

    def within(dice: Dice) -> Keys:
        wanted = dice.restrictions
        dice.finite |= wanted.nonnegative
        if wanted.zones and "system" in KINDS[kind].required:
            if KINDS[kind].answer.keys() == {"points", "rays"}:
                dice.germs, dice.finite = 0.0, True
            keys = _zone_keys(dice, kind)
        else:
            keys = draw(dice)
        if wanted.zones and "matrix" in keys:
            keys["matrix"] = _zero_diagonal(keys["matrix"])
        if wanted.any_redundancy and keys.get("redundancy") != "none":
            keys.pop("redundancy", None)
        keys = _lifted(dice, kind, keys) if wanted.nonnegative else keys
        return _made_tiny(dice, kind, keys) if wanted.any_scale and dice.chance(0.3) else keys

    return within


def canonical(dice: Dice) -> Keys:
    total = min(dice.between(8, 14) if dice.large else dice.pick((1, 2, 2, 3, 3, 4)), dice.max_vars)
    broken = dice.verdict and dice.chance(0.7)
    planted = _circuit(dice, total, broken) if broken or dice.chance(0.4) else []
    rows = _zone(dice, total, planted, dice.between(0, 3 * total))
    coordinates = Coordinates(dice, total, rows)
    bounds = {(column, column): (0, PLAIN) for column in range(total + 1) if dice.chance(0.9)}
    for [(low, _, _)], [(high, offset, mark)] in (*rows, *planted):
        if mark != INFINITE:
            bounds[low, high] = offset, mark

    def entry(low: int, high: int) -> DifferenceBound | None:
        offset, mark = bounds.get((low, high), (0, INFINITE))
        value = coordinates.difference(low, high, offset)
        return None if mark == INFINITE else DifferenceBound(value, mark == GERM)

    order = [CONSTANT, *(coordinates.names.index(name) + 1 for name in coordinates.vars)]
    return {
        "vars": coordinates.vars,
        "matrix": tuple(tuple(entry(i, j) for j in order) for i in order),
    }


def past(dice: Dice) -> Keys:
    if dice.chance(0.3):
        return constructions.small_delay(dice)
    return _lifted(dice, "past", _zone_keys(dice, "past"))


def difference(dice: Dice) -> Keys:
    if dice.chance(0.7):
        return _zone_keys(dice, "difference")
    keys = geometry.small_hull(dice)
    del keys["redundancy"]
    return keys


GENERATORS = {"canonical": (canonical, 3), "past": (past, 2), "difference": (difference, 2)}
