"""The questions that can be asked of a file, which gives only a set, a matrix or a model."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from tropcheck.families.dice import Dice
from tropcheck.families.systems.transforms import Affine, with_offset
from tropcheck.problems.cases import Case
from tropcheck.problems.kinds import KINDS
from tropcheck.problems.matrices import transposed
from tropcheck.problems.rows import Row, System, Term

_LONGEST_DERIVATION = 30


def consequence(dice: Dice, system: System) -> Row:
    """A row that follows from some of the rows, or misses that by the least margin."""
    bounding: dict[str | None, list[tuple[Term, tuple[Term, ...]]]] = {}
    for left, right in system:
        for head in left if not any(term.infinite for term in right) else ():
            bounding.setdefault(head.variable, []).append((head, right))
    if not bounding:
        return Row((Term(None),), (Term(None, dice.small(1)),))
    head, right = dice.pick(bounding[dice.pick(list(bounding))])
    for _ in range(dice.between(0, dice.pick((2, 5, _LONGEST_DERIVATION)))):
        if 0 < len(right) < 4 and (term := dice.pick(right)).variable in bounding:
            link, further = dice.pick(bounding[term.variable])
            gain = term.offset - link.offset
            moved = (Term(t.variable, t.offset + gain, t.germ or term.germ) for t in further)
            right = (*(each for each in right if each is not term), *moved)
    margin = dice.pick((0, 0, 1)) if dice.verdict else -dice.pick((0, 1, 1, 5, 1000))
    germ = not (dice.verdict or margin or dice.restrictions.closed)
    terms = (with_offset(term, term.offset + margin) for term in right)
    return Row((head,), tuple(term._replace(germ=term.germ or germ) for term in terms))


def _moved(dice: Dice, case: Case) -> System:
    return Affine({name: dice.small(2) for name in case.vars}).system(case.system)


_MORE_KEYS: dict[str, Callable[[Dice, Case], Any]] = {
    "goal": lambda dice, case: (consequence(dice, case.system),),
    "eliminate": lambda dice, case: tuple(dice.some(case.vars, dice.between(1, 2))),
    "other": _moved,
    "others": lambda dice, case: (_moved(dice, case),),
    "assign": lambda dice, case: tuple((name, 0) for name in dice.some(case.vars, 1)),
    "assignments": lambda dice, case: tuple(
        Row((Term(name),), (Term(dice.pick(case.vars), dice.small(2)), Term(None)))
        for name in dice.some(case.vars, 2)
    ),
    "objective": lambda dice, case: tuple(dice.some(case.vars, dice.between(1, 2))),
    "b": lambda dice, case: transposed(case.a) if case.kind == "product" else case.a,
    "exponent": lambda dice, case: dice.between(2, 5),
    "source": lambda dice, case: dice.between(0, len(case.a) - 1),
}
_GIVEN_KEYS = ("vars", "system", "a")


def can_ask(kind: str, case: Case) -> bool:
    """Whether the case has what that kind needs, beyond what can be made up."""
    needed = {key for key in KINDS[kind].required if key not in _MORE_KEYS}
    return kind == case.kind or needed <= set(_GIVEN_KEYS).intersection(KINDS[case.kind].required)


def asking(kind: str, case: Case, dice: Dice) -> Case:
    """A case of that kind on the same set or matrix. The result may still have a flaw."""
    if kind == case.kind:
        return case
    case = Case(case.id, kind, case.vars, case.system, semiring=case.semiring, a=case.a)
    more = (key for key in KINDS[kind].required if key in _MORE_KEYS)
    return replace(case, **{key: _MORE_KEYS[key](dice, case) for key in more})
