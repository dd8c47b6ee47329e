"""Cases that ask for a verdict about one set: `empty`, `support`, `implies` and `bounds`."""

from tropcheck.families import Keys
from tropcheck.families.dice import Dice
from tropcheck.families.systems.generators.cascades import cascade
from tropcheck.families.systems.generators.coordinates import Coordinates
from tropcheck.families.systems.generators.disguises import as_set, disguise
from tropcheck.families.systems.generators.small_systems import (
    CONSTANT,
    GERM,
    INFINITE,
    PLAIN,
    SmallSystem,
    any_monomial,
    at_most,
    consequence,
    loosened,
    losing_monomial,
    random_rows,
    random_side,
    satisfied_rows,
    tightened,
)
from tropcheck.families.systems.transforms import level_row


def set_keys(dice: Dice, total: int, rows: SmallSystem) -> tuple[Coordinates, Keys]:
    coordinates = Coordinates(dice, total, rows)
    return coordinates, {
        "vars": coordinates.vars,
        "system": coordinates.system(as_set(dice, rows, total)),
    }


def _columns(dice: Dice) -> tuple[int, list[int]]:
    draw = dice.random()
    if dice.large:
        count = dice.between(40, 250)
    elif draw < 0.05:
        # One long circuit, with a germ on nearly every edge.
        dice.bare, dice.stages, dice.germs = True, False, dice.germs and 0.97
        if dice.chance(0.25):
            dice.climb()
        count = dice.pick((5, 6, 7, 8, 9, 10, 12, 12, 17, 18, 21, 24, 34))
    elif draw < 0.95:
        count = dice.pick((1, 2, 2, 2, 3, 3, 3, 3, 4, 4, 4, 5, 5, 6, 7)) + 2 * dice.ramp
    elif draw < 0.985:
        count = dice.between(8, 12)
    else:
        count = 0 if draw < 0.994 else dice.pick((17, 20, 24))
    return dice.columns(min(count, dice.max_rows))


def _padded(
    dice: Dice, rows: SmallSystem, live: list[int], rest: list[int], total: int
) -> SmallSystem:
    """Among rows that change no planted verdict, and give Min other choices."""
    draw = dice.random()
    if dice.large:
        count = dice.between(total, 5 * total)
    elif draw < 0.95 or dice.bare:
        count = 0 if draw < 0.45 or dice.bare else dice.between(1, 4)
    else:
        count = dice.pick((10, 18, 30, 36, 45, 80))
    count = min(count, dice.room(total) - len(rows))
    return rows + satisfied_rows(dice, live, rest, count, slack=True) if count > 0 else rows


def _unplanted(dice: Dice, columns: list[int], total: int) -> SmallSystem:
    """Random rows, about as many as make both verdicts likely."""
    count = dice.between(len(columns), (4 if dice.large else 2) * len(columns) + 2)
    rows = random_rows(dice, [*columns, CONSTANT], min(count, dice.room(total)))
    if rows and columns and dice.chance(0.7):
        rows[0] = at_most(CONSTANT, dice.pick(columns))
    return rows


def _tight(dice: Dice, columns: list[int], total: int) -> SmallSystem:
    """Rows that hold at the origin, many of them with equality."""
    count = min(dice.between(0, 2 * len(columns) + 2), dice.room(total))
    return satisfied_rows(dice, [*columns, CONSTANT], (), count)


def _emptiness(dice: Dice, columns: list[int], total: int, empty: bool) -> SmallSystem:
    draw = dice.random()
    if draw < 0.25 and not (dice.bare and len(columns) > 7):
        return _unplanted(dice, columns, total)
    if draw < 0.33 and not empty:
        return _tight(dice, columns, total)
    core = len(columns) if dice.chance(0.8) else dice.between(0, len(columns))
    core = min(core, dice.room(total) - 1)
    planted = cascade(dice, columns[:core], rescue=not empty)
    return _padded(dice, planted.rows, planted.last + columns[core:], columns[:core], total)


def empty(dice: Dice) -> Keys:
    total, columns = _columns(dice)
    return set_keys(dice, total, _emptiness(dice, columns, total, dice.verdict))[1]


def support(dice: Dice) -> Keys:
    total, columns = _columns(dice)
    if not columns or dice.finite or dice.chance(0.55):
        rows = _emptiness(dice, columns, total, dice.verdict)
    else:
        # The constant lives, and a cascade of its own decides about the other variables.
        split = dice.between(0, len(columns) - 1)
        base = cascade(dice, columns[:split], rescue=True)
        rows = base.rows + cascade(dice, columns[split:], not dice.verdict, constant=False).rows
        rows = _padded(dice, rows, base.last, columns, total)
    return set_keys(dice, total, rows)[1]


def cut_circuit(dice: Dice, columns: list[int], total: int) -> tuple[SmallSystem, SmallSystem]:
    """A system and a goal that follows by a hair, or fails by one, as `dice.verdict` says."""
    spare = columns[: dice.between(0, min(2, len(columns) // 2))] if dice.chance(0.5) else []
    core = columns[len(spare) :][: dice.room(total)]
    constant = not core or dice.chance(0.55)
    rows, last, dead, (left, right) = cascade(
        dice, core, not dice.verdict, constant=constant, goal=True
    )
    for column in spare:
        # Another way out of the circuit, which the goal just covers.
        exits = [row for row in rows if row[0][0][0] in last]
        term = (column, 0, INFINITE) if dice.chance(dice.infinities) else (column, 0, PLAIN)
        if exits:
            dice.pick(exits)[1].append(term)
            if term[2] == PLAIN and dice.chance(dice.germs):
                dice.pick(exits)[1].append((column, 0, GERM))
        right.append(term)
    if dice.infinities and rows and not rows[0][1] and rows[0][0][0][0] != CONSTANT:
        right.append((rows.pop(0)[0][0][0], 0, INFINITE))
    dead = [column for column in dead if column not in last]
    if dead and dice.chance(0.3 + dice.infinities):
        column = dice.pick(dead)
        right.append((column, 0, INFINITE) if dice.infinities else any_monomial(dice, column))
    if dice.chance(0.25) or (not right and not dice.empty_sides):
        right.append((dice.pick([*columns, CONSTANT]), -dice.gap(), PLAIN))
    if dice.wide_left and dead and not dice.finite:
        left.append((dead[0], dice.small(2), PLAIN))
    return _padded(dice, rows, last if constant else [*last, CONSTANT], core, total), [
        (left, right)
    ]


def derived_goal(dice: Dice, rows: SmallSystem, columns: list[int]) -> SmallSystem:
    """A tight consequence, or one that asks for the least bit more."""
    goal = consequence(dice, rows) if dice.chance(0.85) else None
    if goal is None:
        return random_rows(dice, [*columns, CONSTANT], 1)
    if dice.verdict:
        return [goal]
    goal = tightened(dice, goal)
    if dice.chance(0.3):
        goal = goal[0], [losing_monomial(dice, column) for column, _, _ in goal[1]]
    return [goal]


def implies(dice: Dice) -> Keys:
    total, columns = _columns(dice)
    draw = dice.random()
    if draw < 0.68 or (dice.bare and len(columns) > 7):
        rows, goal = cut_circuit(dice, columns, total)
    else:
        rows = (_tight if draw < 0.88 else _unplanted)(dice, columns, total)
        goal = derived_goal(dice, rows, columns)
    if rows and dice.chance(0.3):
        # Rows that do follow, so that the one in doubt may stand anywhere among them.
        for _ in range(min(dice.pick((1, 1, 2, 4)), dice.max_rows - 1)):
            extra = consequence(dice, rows) if dice.chance(0.5) else None
            goal.append(extra or loosened(dice, dice.pick(rows), range(total + 1)))
    elif dice.verdict and dice.chance(0.01):
        goal = []
    coordinates, keys = set_keys(dice, total, rows)
    keys["goal"] = coordinates.system(
        disguise(dice, goal, total, min(dice.max_rows, len(goal) + 1))
    )
    return keys


def bounds(dice: Dice) -> Keys:
    total, columns = dice.columns(dice.between(1, 4))
    objective = dice.some(columns, dice.between(1, 2))
    if dice.verdict and dice.chance(0.7):
        core = columns[: dice.room(total) - 1]
        rows = cascade(
            dice, core, False, constant=len(objective) < 2 or dice.chance(0.5) or not core
        ).rows
    elif dice.chance(0.6):
        dice.verdict = dice.chance(0.7)
        rows, [(left, right)] = cut_circuit(dice, columns, total)
        ends = dict.fromkeys(term[0] for term in left[:1] + right[:1] if term[0] != CONSTANT)
        objective = dice.shuffled(list(ends)) or objective
    else:
        rows = (_tight if dice.chance(0.7) else _unplanted)(dice, columns, total)
    coordinates, keys = set_keys(dice, total, rows)
    if dice.chance(0.4):
        return keys | {"objective": tuple(map(coordinates.name, objective))}
    # The planted column mostly stays among the terms, so that its tie still decides the bound.
    sides = [[(c, 0, PLAIN)] * dice.chance(0.7) + random_side(dice, columns) for c in objective]
    if len(sides) == 1 and dice.chance(0.3):
        sides.append(random_side(dice, columns))
    rows = [([(CONSTANT, 0, PLAIN)], side) for side in sides]
    parts = (level_row(row).right for row in coordinates.system(rows))
    return keys | {"objective": tuple(dict.fromkeys(parts))}


GENERATORS = {
    "empty": (empty, 40),
    "support": (support, 18),
    "implies": (implies, 44),
    "bounds": (bounds, 6),
}
