"""Small systems: rows with small integer offsets, laid out around the origin.

Column 0 is the constant and the others are variables. Around the origin a tie is an offset of 0,
so ties and near misses are easy to plant. `Coordinates` later moves them elsewhere.
"""

from collections.abc import Sequence

from tropcheck.families.dice import Dice

PLAIN, GERM, INFINITE = 0, 1, 2
CONSTANT = 0

Monomial = tuple[int, int, int]
"""A column, an offset, and PLAIN, GERM or INFINITE."""
Inequality = tuple[list[Monomial], list[Monomial]]
SmallSystem = list[Inequality]


def at_most(column: int, other: int, offset: int = 0, mark: int = PLAIN) -> Inequality:
    return [(column, 0, PLAIN)], [(other, offset, mark)]


def germ_or_plain(dice: Dice) -> int:
    return GERM if dice.random() < dice.germs else PLAIN


def any_monomial(dice: Dice, column: int, span: int = 2) -> Monomial:
    if column != CONSTANT and dice.random() < dice.infinities / 2:
        return column, 0, INFINITE
    return column, dice.small(span), germ_or_plain(dice)


def losing_monomial(dice: Dice, column: int) -> Monomial:
    """One that is just below 0 at the origin."""
    if dice.random() < dice.germs:
        return column, 0, GERM
    return column, -dice.gap(), germ_or_plain(dice)


def random_side(dice: Dice, columns: Sequence[int]) -> list[Monomial]:
    """A maximum without germs or +inf, in which a column may repeat."""
    count = 0 if dice.empty_sides and dice.chance(0.2) else dice.pick((1, 1, 2, 2, 2, 3))
    span = dice.pick((0, 1, 2))
    return [(dice.pick([*columns, CONSTANT]), dice.small(span), PLAIN) for _ in range(count)]


def random_rows(dice: Dice, columns: Sequence[int], count: int) -> SmallSystem:
    """No structure is planted, so these reach what the other families overlook."""
    pick, chance = dice.pick, dice.chance
    span, width = pick((1, 1, 2, 2, 4, 9)), pick((1, 2, 2, 3, 3, 4))
    heads = [*columns, *[columns[0]] * len(columns)] if dice.hub else columns
    rows: SmallSystem = []
    for _ in range(count):
        left = [(pick(heads), 0, PLAIN)]
        while dice.wide_left and chance(0.35):
            left.append((pick(columns), dice.small(span), PLAIN))
        right = []
        for _ in range(0 if dice.empty_sides and chance(0.08) else dice.between(1, width)):
            column = pick(heads)
            if column == left[0][0] and not dice.both_sides:
                column = pick(columns)
            right.append(any_monomial(dice, column, span))
        rows.append((left, right))
    return rows


def satisfied_rows(
    dice: Dice, live: Sequence[int], rest: Sequence[int], count: int, slack: bool = False
) -> SmallSystem:
    """Rows that hold, each by one term, where `live` is 0 and `rest` is 0 or -inf.

    With `slack` they also hold within a distance of 1/2 from there.
    """
    pick, chance = dice.pick, dice.chance
    columns = [*live, *rest]
    heads = columns + columns[:1] * len(columns) if dice.hub else columns
    width = pick((0, 1, 1, 2))
    rows: SmallSystem = []
    for _ in range(count):
        head, support = pick(heads), pick(live)
        if support == head:
            support = pick(live)
        left = [(head, 0, PLAIN)]
        if dice.wide_left and chance(0.4):
            left.append((pick(columns), -dice.between(0, 1), PLAIN))
        if support != CONSTANT and chance(dice.infinities / 2):
            right = [(support, 0, INFINITE)]
        elif slack or chance(0.45):
            right = [(support, dice.gap(), germ_or_plain(dice))]
        else:
            right = [(support, 0, PLAIN)]
        for _ in range(dice.between(0, width)):
            column = pick(heads)
            if column != head:
                right.append((losing_monomial if chance(0.6) else any_monomial)(dice, column))
        rows.append((left, right))
    return rows


def consequence(dice: Dice, rows: SmallSystem) -> Inequality | None:
    """A row that follows tightly: the right terms of one row give way to their own upper bounds."""
    bounds: dict[int, list[tuple[int, list[Monomial]]]] = {}
    for left, right in rows:
        for column, offset, _ in left:
            bounds.setdefault(column, []).append((offset, right))
    if not bounds:
        return None
    head = dice.pick(list(bounds))
    terms: list[Monomial] = [(head, 0, PLAIN)]
    for _ in range(dice.between(2, 4)):
        places = [place for place, term in enumerate(terms) if term[0] in bounds]
        if not places or len(terms) > 3:
            break
        column, offset, mark = terms.pop(dice.pick(places))
        level, right = dice.pick(bounds[column])
        for next_column, next_offset, next_mark in right:
            product, total = max(mark, next_mark), offset + next_offset - level
            if product == INFINITE:
                terms.append((next_column, 0, INFINITE))
            elif next_column != head or total > 0 or (total == 0 and product == PLAIN):
                terms.append((next_column, total, product))
    if not terms and dice.finite:
        return None
    return [(head, 0, PLAIN)], terms


def tightened(dice: Dice, row: Inequality) -> Inequality:
    """The row with one right term lower by the least step, or gone."""
    left, right = row[0], list(row[1])
    if right:
        column, offset, mark = right.pop(dice.between(0, len(right) - 1))
        if mark == INFINITE:
            right.append((column, dice.gap(), PLAIN))
        elif mark == PLAIN and dice.germs and dice.chance(0.7):
            right.append((column, offset, GERM))
        elif not right or dice.chance(0.7):
            right.append((column, offset - 1, PLAIN))
    return left, right


def loosened(dice: Dice, row: Inequality, columns: Sequence[int]) -> Inequality:
    """A row that follows from this one and differs in one detail."""
    left, right = list(row[0]), list(row[1])
    draw = dice.random()
    if not right or draw < 0.15:
        right.append(any_monomial(dice, dice.pick(columns)))
    elif draw < 0.25 and left:
        place = dice.between(0, len(left) - 1)
        left[place] = (left[place][0], left[place][1] - 1, PLAIN)
    elif draw < 0.9:
        place = dice.between(0, len(right) - 1)
        column, offset, mark = right[place]
        if mark == INFINITE or dice.chance(dice.infinities / 2):
            right[place] = (column, 0, INFINITE)
        elif mark == GERM and dice.chance(0.8):
            right[place] = (column, offset, PLAIN)
        else:
            right[place] = (column, offset + 1, germ_or_plain(dice))
    return left, right


def moved(rows: SmallSystem, centre: dict[int, int]) -> SmallSystem:
    """The set translated so that the origin goes to `centre`."""

    def side(terms: list[Monomial]) -> list[Monomial]:
        return [(column, offset - centre.get(column, 0), mark) for column, offset, mark in terms]

    return [(side(left), side(right)) for left, right in rows]
