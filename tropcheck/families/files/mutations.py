"""Small random changes to a set, a script, a matrix or a game."""

from dataclasses import replace

from tropcheck.encodings.differences import numeral
from tropcheck.families.dice import Dice
from tropcheck.families.files.questions import consequence
from tropcheck.families.files.script_text import Edit, ScriptText, operator, under
from tropcheck.families.systems.shrinking.rows import replaced
from tropcheck.families.systems.transforms import with_offset
from tropcheck.problems.cases import Case
from tropcheck.problems.matrices import ZEROS
from tropcheck.problems.rows import Row, System, Term

OTHER_STRICTNESS = {"<": "<=", "<=": "<", ">": ">=", ">=": ">"}


def few(dice: Dice) -> range:
    """How many changes a mutant gets."""
    return range(dice.pick((1, 1, 1, 2, 2, 3, 5)))


def nearby(dice: Dice, number: int) -> int:
    return dice.pick((number - 1, number - 1, number + 1, number + 1, 2 * number, number // 2, 0))


def _share_to_keep(dice: Dice, kind: str) -> float:
    """To make a point likely, many rows must go. An implication needs a point to mean much."""
    wants_a_point = kind != "empty" or not dice.verdict
    return dice.pick((1, 0.9, 0.5, 0.2) if wants_a_point else (1, 1, 0.95, 0.7, 0.3))


def _wants_denial(dice: Dice) -> bool:
    return dice.chance(0.8 if dice.verdict else 0.4)


def _denial(dice: Dice, system: System) -> System:
    """Rows that just contradict a consequence of the system, or just fail to."""
    (head,), right = consequence(dice, system)
    strict = not dice.restrictions.closed
    lowered = head if strict else with_offset(head, head.offset - 1)
    return tuple(
        Row((term._replace(germ=False),), (lowered._replace(germ=strict and not term.germ),))
        for term in right
    )


def mutate_rows(dice: Dice, case: Case, kind: str) -> Case:
    share = _share_to_keep(dice, kind)
    rows = tuple(row for row in case.system if dice.chance(share))
    for _ in few(dice) if rows else ():
        left, right = rows[place := dice.between(0, len(rows) - 1)]
        if right and not (term := dice.pick(right)).infinite:
            new = dice.pick(
                (
                    with_offset(term, term.offset + dice.pick((-1, 1))),
                    with_offset(term, nearby(dice, int(term.offset))),
                    term._replace(germ=not (term.germ or dice.restrictions.closed)),
                    term._replace(variable=dice.pick((None, *case.vars))),
                )
            )
            rows = replaced(rows, place, Row(left, replaced(right, right.index(term), new)))
    if kind in ("empty", "support") and _wants_denial(dice):
        denial = _denial(dice, rows)
        # Without a finite variable, any circuit is satisfied at -inf.
        rows += (*denial, *(Row((Term(None, -100),), row.left) for row in denial[:1]))
    return replace(case, system=rows)


def mutate_script(dice: Dice, case: Case, kind: str) -> str:
    assert case.original is not None
    script, share = ScriptText(case.original.text), _share_to_keep(dice, kind)
    edits: list[Edit] = [removal for _, removal in script.conjuncts if not dice.chance(share)]
    nodes = list(under(*script.assertions))
    numerals = [node for node in nodes if node.text.isdecimal() and len(node.text) < 100]
    signs = [node.parts()[0] for node in nodes if operator(node) in OTHER_STRICTNESS]
    for _ in few(dice):
        if signs and dice.chance(0.5):
            edits.append((sign := dice.pick(signs), OTHER_STRICTNESS[sign.text]))
        elif numerals:
            node = dice.pick(numerals)
            edits.append((node, numeral(abs(nearby(dice, int(node.text))))))
    return script.edited(edits)


def with_question(dice: Dice, case: Case, kind: str) -> str:
    """The case's script, with a last assertion that denies a consequence of the others."""
    assert case.original is not None
    script = ScriptText(case.original.text)
    symbols: dict[str | None, str] = dict(zip(case.vars, script.declarations, strict=True))
    atoms: list[str] = []
    for (x,), (y,) in _denial(dice, case.system):
        sign, bound = "<" if y.germ else "<=", y.offset - x.offset
        ends = symbols.get(x.variable), symbols.get(y.variable)
        if dice.chance(0.5):
            sign, bound, ends = sign.replace("<", ">"), -bound, ends[::-1]
        atoms.append(script.comparison(sign, *ends, bound))
    if not script.assertions or not atoms or (kind == "empty" and not _wants_denial(dice)):
        return script.text
    last, formula = script.assertions[-1], atoms[0] if not atoms[1:] else f"(and {' '.join(atoms)})"
    return script.edited([(last, f"{script.spelling(last)}\n(assert {formula})")])


def mutate_matrix(dice: Dice, case: Case) -> Case:
    a = case.a
    if len(a) > 1 and dice.chance(0.3):
        kept = sorted(dice.some(range(len(a)), dice.between(1, len(a) - 1)))
        columns = kept if len(a) == len(a[0]) else range(len(a[0]))
        a = tuple(tuple(a[line][column] for column in columns) for line in kept)
    for _ in few(dice):
        line, column = dice.between(0, len(a) - 1), dice.between(0, len(a[0]) - 1)
        old, other = a[line][column], dice.pick(dice.pick(a))
        negated = old if isinstance(old, float) else -old
        new = dice.pick((old + 1, old - 1, negated, other, other, ZEROS[case.semiring]))
        a = replaced(a, line, replaced(a[line], column, new))
    return replace(case, a=a)


def mutate_game(dice: Dice, case: Case) -> Case:
    owners, edges = case.maximiser, case.edges
    for _ in few(dice) if edges else ():
        source, target, weight = edges[place := dice.between(0, len(edges) - 1)]
        node = dice.between(0, len(owners) - 1)
        new = [(source, target, nearby(dice, int(weight))), (source, target, -weight)]
        edges = replaced(edges, place, dice.pick((*new, (source, node, weight))))
        if dice.chance(0.3):
            owners = replaced(owners, node, not owners[node])
    return replace(case, maximiser=owners, edges=edges)
