"""Cases that ask for a system made from one set. Most are small enough for Z3's quantifiers."""

from tropcheck.families import Keys
from tropcheck.families.dice import Dice
from tropcheck.families.systems.generators.cascades import cascade
from tropcheck.families.systems.generators.decisions import (
    cut_circuit,
    derived_goal,
    set_keys,
)
from tropcheck.families.systems.generators.large_sets import (
    cheap_pivots,
    large_columns,
    sparse_rows,
    wants_large_set,
)
from tropcheck.families.systems.generators.small_systems import (
    CONSTANT,
    GERM,
    PLAIN,
    SmallSystem,
    any_monomial,
    at_most,
    germ_or_plain,
    random_rows,
    random_side,
    satisfied_rows,
    tightened,
)
from tropcheck.families.systems.transforms import level_row


def redundancy(dice: Dice) -> str | None:
    return dice.pick((None, "none", "weak", "full", "full"))


def small_set(dice: Dice, columns: list[int], total: int, most: int) -> SmallSystem:
    """Up to about `most` rows. The set is seldom empty, since an empty one hides most faults."""
    count, draw = min(dice.between(1, most), dice.room(total)), dice.random()
    if draw < 0.2:
        core = columns[: count - 1]
        constant = not core or dice.chance(0.6)
        rescue = dice.chance(0.8 if constant else 0.5)
        return cascade(dice, core, rescue, constant=constant).rows
    if draw < 0.45:
        return random_rows(dice, [*columns, CONSTANT], count)
    return satisfied_rows(dice, [*columns, CONSTANT], (), count) if draw < 0.98 else []


def _sandwich(dice: Dice, columns: list[int], hidden: list[int], room: int) -> SmallSystem:
    """Upper and lower bounds on the hidden columns, which elimination must pair up."""
    rows: SmallSystem = []
    span = dice.pick((0, 1, 1, 2, 4))
    for column in hidden:
        others = [other for other in (*columns, CONSTANT) if other != column]
        for upper in (True, False):
            for _ in range(dice.pick((2, 3, 4) if dice.hub and len(hidden) == 1 else (1, 1, 2))):
                head, *tail = dice.shuffled(others)
                left = [(column if upper else head, 0, PLAIN)]
                right = [any_monomial(dice, head if upper else column, span)]
                right += [
                    any_monomial(dice, other, span) for other in tail[: dice.pick((0, 1, 1, 2))]
                ]
                if dice.wide_left and tail and dice.chance(0.4):
                    left.append((tail[-1], dice.small(2), PLAIN))
                rows.append(
                    (left, [] if upper and dice.empty_sides and dice.chance(0.15) else right)
                )
    return dice.some(rows, min(room, 8))


def _fan(dice: Dice, pivot: int, others: list[int], room: int) -> SmallSystem:
    """Many bounds on the pivot, none of which follows from the others."""
    uppers, lowers = dice.shuffled((dice.pick((3, 3, 4, 5, 6, 9, 12)), dice.pick((1, 1, 2, 3))))
    first, second, head = (dice.shuffled(others) * 3)[:3]
    rows: SmallSystem = []
    for step in range(uppers):
        right = [(first, step, germ_or_plain(dice)), (second, -step, germ_or_plain(dice))]
        rows.append(([(pivot, 0, PLAIN)], right))
    for step in range(lowers):
        right = [(pivot, step, germ_or_plain(dice)), (first, -step, germ_or_plain(dice))]
        rows.append(([(head, 0, PLAIN)], right if step else right[:1]))
    return dice.some(rows, room)


def _many_columns(dice: Dice) -> tuple[int, list[int]]:
    """The sizes lean to the low end, where cases are cheap."""
    low, high = (50, 120) if dice.large else (12, dice.pick((16, 30, 50)))
    return large_columns(dice, dice.between(low, high), most_with_long_numbers=16)


def _projection(dice: Dice, total: int, rows: SmallSystem, hidden: list[int]) -> Keys:
    coordinates, keys = set_keys(dice, total, rows)
    eliminate = tuple(map(coordinates.name, dice.shuffled(hidden)))
    return keys | {"eliminate": eliminate, "redundancy": redundancy(dice)}


def project(dice: Dice) -> Keys:
    if wants_large_set(dice):
        total, columns = _many_columns(dice)
        rows = sparse_rows(dice, columns, total)
        count = dice.between(1 + len(columns) // 5, 1 + 3 * len(columns) // 4)
        return _projection(dice, total, rows, cheap_pivots(dice, rows, columns, count))
    total, columns = dice.columns(dice.pick((1, 2, 2, 3, 3, 3, 4, 4, 5)))
    hidden, draw = columns[: dice.pick((1, 1, 1, 2, 2, 3))], dice.random()
    if draw < 0.14 and len(columns) > 2:
        rows, hidden = (
            _fan(dice, columns[0], [*columns[1:], CONSTANT], dice.room(total)),
            hidden[:1],
        )
    elif draw < 0.45:
        rows = _sandwich(dice, columns, hidden[:2], dice.room(total))
    elif draw < 0.65:
        rows, [(left, right)] = cut_circuit(dice, columns, total)
        ends = {term[0] for term in left + right}
        rows, hidden = rows[:8], [column for column in columns if column not in ends] or hidden
    else:
        rows = small_set(dice, columns, total, 6)
    if dice.chance(0.12):
        hidden = dice.some(range(1, total + 1), dice.pick((0, 1, 2, total, total)))
    return _projection(dice, total, rows, hidden)


def reduce(dice: Dice) -> Keys:
    large = wants_large_set(dice)
    total, columns = _many_columns(dice) if large else dice.columns(dice.between(1, 5))
    dice.near_duplicates |= dice.chance(0.3)
    if 2 < len(columns) <= 16 and dice.chance(0.2):
        dice.climb()
    if dice.ramp or dice.chance(0.4):
        rows, doubtful = cut_circuit(dice, columns, total)
        rows = rows if large or dice.chance(0.2) else rows[:9]
    else:
        rows = sparse_rows(dice, columns, total) if large else small_set(dice, columns, total, 5)
        count = dice.between(0, total // 2 if large else 2)
        doubtful = [row for _ in range(count) for row in derived_goal(dice, rows, columns)]
    if len(rows) > 1 and dice.chance(0.3):
        # The tropical sum of two rows is what the weak criterion is there to find.
        (left, right), (other_left, other_right) = dice.some(rows, 2)
        both = (left + other_left, right + other_right)
        doubtful.append(both if dice.chance(0.5) else tightened(dice, both))
    keys = set_keys(dice, total, (doubtful + rows)[: dice.room(total)])[1]
    return keys | {"redundancy": "full" if dice.chance(0.35) else redundancy(dice)}


def _overwritten(dice: Dice) -> tuple[int, SmallSystem, list[int]]:
    """The number of variables, a set, and the columns that get new values."""
    if wants_large_set(dice):
        total, columns = _many_columns(dice)
        rows = sparse_rows(dice, columns, total)
        chosen = cheap_pivots(dice, rows, columns, dice.between(1, 1 + len(columns) // 3))
    else:
        total, columns = dice.columns(dice.between(1, 3))
        chosen = dice.some(range(1, total + 1), dice.pick((1, 1, 1, 2, 3)))
        if dice.chance(0.4):
            rows = _sandwich(dice, columns, chosen[:1], dice.room(total))
        else:
            rows = small_set(dice, columns, total, 4)
    return total, rows, chosen


def assign(dice: Dice) -> Keys:
    total, rows, chosen = _overwritten(dice)
    # Values that read the assigned variables tell "at once" from "one after another".
    read = [*chosen[:4], *dice.some(range(1, total + 1), 3)]
    images = [([(column, 0, PLAIN)], random_side(dice, read)) for column in chosen[:4]]
    coordinates, keys = set_keys(dice, total, rows)
    assignments = tuple(map(level_row, coordinates.system(images)))
    return keys | {"assignments": assignments, "redundancy": redundancy(dice)}


def reset(dice: Dice) -> Keys:
    total, rows, chosen = _overwritten(dice)
    coordinates, keys = set_keys(dice, total, rows)
    assign = tuple(
        (coordinates.name(column), coordinates.value(column, dice.small(2))) for column in chosen
    )
    return keys | {"assign": assign, "redundancy": redundancy(dice)}


def delay(dice: Dice) -> Keys:
    if not wants_large_set(dice):
        return small_delay(dice)
    total, columns = _many_columns(dice)
    # Only the rows with the constant change, so a few columns get more of those.
    rows = satisfied_rows(dice, [*columns[:4], CONSTANT, CONSTANT], (), dice.between(4, 10))
    rows = (rows + sparse_rows(dice, columns, total))[: dice.room(total)]
    return set_keys(dice, total, rows)[1] | {"redundancy": redundancy(dice)}


def small_delay(dice: Dice) -> Keys:
    """One that Z3 can judge, so that it also serves kinds which have no certificate."""
    total, columns = dice.columns(dice.between(1, 3))
    if dice.chance(0.4):
        rows = _sandwich(dice, columns, [CONSTANT], min(5, dice.room(total)))
    else:
        rows = small_set(dice, columns, total, 4)
    return set_keys(dice, total, rows)[1] | {"redundancy": redundancy(dice)}


def closure(dice: Dice) -> Keys:
    if dice.chance(0.8) and not dice.restrictions.closed:
        dice.germs = max(dice.germs, 0.5)
    total, columns = dice.columns(dice.between(1, 3))
    rows = small_set(dice, columns, total, 4)
    if dice.chance(0.5):
        # A bound that a germ ties with: dropping the germ then adds more than the boundary.
        column, other = dice.some([*columns, CONSTANT], 2)
        third = dice.pick([*columns, CONSTANT])
        tie = [(column, 0, GERM if dice.germs else PLAIN), any_monomial(dice, third)]
        rows = [at_most(column, other), ([(other, 0, PLAIN)], tie), *rows[:1]][: dice.room(total)]
    return set_keys(dice, total, rows)[1] | {"redundancy": redundancy(dice)}


def zones(dice: Dice) -> Keys:
    # Germs between variables are what keeps a row from being one zone for each term.
    dice.germs = dice.germs and max(dice.germs, 0.6)
    total, columns = dice.columns(dice.pick((1, 2, 2, 3, 3, 3)))
    return set_keys(dice, total, small_set(dice, columns, total, 3))[1]


def generators(dice: Dice) -> Keys:
    dice.germs = dice.infinities = 0.0
    dice.max_vars = min(dice.max_vars, 4)
    total, columns = dice.columns(dice.pick((1, 2, 2, 3, 3, 3, 4)))
    rows = small_set(dice, columns, total, 4)
    rows += satisfied_rows(dice, [*columns, CONSTANT], (), dice.between(0, 3))
    return set_keys(dice, total, rows[: dice.room(total)])[1]


GENERATORS = {
    "project": (project, 22),
    "reduce": (reduce, 15),
    "reset": (reset, 3),
    "assign": (assign, 4),
    "delay": (delay, 3),
    "zones": (zones, 4),
    "closure": (closure, 5),
    "generators": (generators, 5),
}
