"""An `empty` or `implies` case as a script in difference logic, which solvers treat apart.

Every atom is `(op (- x y) c)` or `(op x y)`, as the logics' definitions demand, so the constant is
a variable too. An implication's last assertion denies its goal.
"""

import re
from collections.abc import Callable, Sequence
from math import ceil, floor, lcm

from tropcheck.encodings.terms import conjunction, disjunction, negation, symbol
from tropcheck.formats.numbers import format_number
from tropcheck.problems.cases import Case
from tropcheck.problems.rows import Number, Row, Term

SORTS = {"QF_IDL": "Int", "QF_RDL": "Real"}

_PLAIN_NAME = re.compile(r"[A-Za-z][0-9]*")
_ZERO = "zero"


def numeral(number: Number) -> str:
    """In the one form that both logics allow."""
    text = format_number(abs(number.numerator))
    text = f"(- {text})" if number < 0 else text
    return text if number.denominator == 1 else f"(/ {text} {format_number(number.denominator)})"


def difference_script(
    case: Case, logic: str, random: Callable[[], float] | None = None, closed: bool = False
) -> str:
    """With `random`, the script says things in varied ways; if `closed`, with no needless `<`."""
    return _Writer(case, logic, random or (lambda: 1.0), closed).script()


def _value(name: str | None) -> str:
    return _ZERO if name is None else name if _PLAIN_NAME.fullmatch(name) else symbol("val", name)


class _Writer:
    def __init__(self, case: Case, logic: str, random: Callable[[], float], closed: bool) -> None:
        self._case, self._logic, self._sort, self._random = case, logic, SORTS[logic], random
        # A script has a few habits and uses them often, so that some scripts have none.
        habits = ("mirror", "bare", "let", "macro", "name", "and", "=>", "negate", "strict")
        self._habits = {each: random() for each in habits[: -2 if closed else None]}
        self._definitions: dict[str, str] = {}
        self._finite: set[str | None] = {None}
        for left, right in case.system:
            if len(right) == 1 and any(head.variable is None for head in left):
                self._finite.add(right[0].variable)
        # Whole solutions exist once the grid is finer than the margins along any circuit.
        terms = [term for row in case.system + case.goal for side in row for term in side]
        fineness = len(case.vars) + 2 if any(term.germ for term in terms) else 1
        denominator = lcm(*(term.offset.denominator for term in terms))
        self._scale = fineness * denominator if self._sort == "Int" else 1

    def _does(self, habit: str) -> bool:
        return (draw := self._habits.get(habit, 1)) < 0.4 and self._random() < 0.2 + 2 * draw

    def script(self) -> str:
        case = self._case
        formulas: list[str] = []
        for clause in self._clauses(case.system):
            if formulas and self._does("and"):
                clause = f"(and {formulas.pop()} {clause})"
            formulas.append(clause)
        if case.kind == "implies":
            formulas.append(f"(not {conjunction(self._clauses(case.goal))})")
        constants = {_value(name): self._sort for name in (None, *case.vars)}
        constants |= {self._flag(name): "Bool" for name in case.vars if name not in self._finite}
        lines = [f"(set-logic {self._logic})"]
        lines += (f"(declare-fun {name} () {sort})" for name, sort in constants.items())
        lines += self._definitions.values()
        for number, formula in enumerate(formulas):
            named = f"(! {formula} :named row.{number})" if self._does("name") else formula
            lines.append(f"(assert {named})")
        return "\n".join([*lines, "(check-sat)", ""])

    def _flag(self, name: str | None) -> str:
        return "true" if name is None or name in self._finite else symbol("fin", name)

    def _clauses(self, rows: Sequence[Row]) -> list[str]:
        clauses = (self._clause(head, right) for left, right in rows for head in left)
        return [clause for clause in clauses if clause != "true"]

    def _clause(self, head: Term, right: Sequence[Term]) -> str:
        options = [negation(self._flag(head.variable))]
        for term in right:
            atom = "true" if term.infinite else self._atom(head, term)
            options.append(conjunction((self._flag(term.variable), atom)))
        if len(rest := [each for each in options if each != "false"]) > 1 and self._does("=>"):
            return f"(=> (not {rest[0]}) {disjunction(rest[1:])})"
        return disjunction(options)

    def _atom(self, head: Term, term: Term) -> str:
        x, y = _value(head.variable), _value(term.variable)
        bound, strict = (term.offset - head.offset) * self._scale, term.germ
        if self._sort == "Int":
            bound = ceil(bound) - 1 if strict else floor(bound)
            bound += (strict := self._does("strict"))
        negated, below = self._does("negate"), True
        if negated:
            below, strict = False, not strict
        if self._does("mirror"):
            x, y, bound, below = y, x, -bound, not below
        atom = self._comparison("><"[below] + "=" * (not strict), x, y, bound)
        return f"(not {atom})" if negated else atom

    def _comparison(self, sign: str, x: str, y: str, bound: Number) -> str:
        if bound == 0 and self._does("bare"):
            return f"({sign} {x} {y})"
        if self._does("let"):
            if self._random() < 0.5:
                return f"(let ((?d (- {x} {y}))) ({sign} ?d {numeral(bound)}))"
            return f"(let ((?p ({sign} (- {x} {y}) {numeral(bound)}))) ?p)"
        if self._does("macro"):
            name, sort = f"is.{sign}", self._sort
            self._definitions[name] = (
                f"(define-fun {name} ((?a {sort}) (?b {sort}) (?c {sort})) Bool "
                f"({sign} (- ?a ?b) ?c))"
            )
            return f"({name} {x} {y} {numeral(bound)})"
        return f"({sign} (- {x} {y}) {numeral(bound)})"
