"""Checks the certificate of a set: a projection, reduction, reset, assignment, delay or hull.

The checker *derives* the set that the case defines. It lists the atoms of each step itself, and the
certificate only says which may be left out, and why they follow from the others. The answer must
then imply the derived atoms, and they the answer. See `docs/proofs/certificates.md`.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import islice, zip_longest

from tropcheck.problems.answers import Answer
from tropcheck.problems.cases import Case
from tropcheck.problems.evidence import Derivation, Reasons, SetCertificate
from tropcheck.problems.rows import Point, Row, System, Term, variables_of
from tropcheck.problems.solvers import Judgement

from .atoms import Atom, atoms_of, eliminated, is_tighter, lowered, raised, united, with_head
from .evaluation import excluded_points, point_flaw
from .proofs import Invalid, Variable, check_empty, check_implied

Systems = dict[frozenset[Variable], list[Atom]]
"""What an operand has become, by the variables that its steps have treated."""

_STEPS = {"delay": lowered, "hull": raised, "hull_many": raised}


def judge_set(case: Case, answer: Answer) -> Judgement:
    """A refutation has a `point` if the set is shown to be wrong, and none if only its proof is."""
    system, certificate = answer.system, answer.certificate
    if system is None or certificate is None:
        missing = "system" if system is None else "certificate, which `solve --evidence` gives"
        return Judgement("undecided", f"the answer has no {missing}")
    try:
        if not isinstance(certificate, SetCertificate):
            raise Invalid("the certificate is that of a verdict, not of a set")
        return _Checker(_lifted(case) if case.kind == "assign" else case, certificate).judge(system)
    except Invalid as flaw:
        return Judgement("refuted", str(flaw), exact=True)


def _lifted(case: Case) -> Case:
    """An assignment as the projection that forgets the earlier values, each named with a `~`."""
    earlier = {left[0].variable: f"{left[0].variable}~" for left, _ in case.assignments}

    def before(side: tuple[Term, ...]) -> tuple[Term, ...]:
        return tuple(Term(earlier.get(t.variable, t.variable), *t[1:]) for t in side)

    rows = [Row(before(left), before(right)) for left, right in case.system]
    for target, value in case.assignments:
        rows += Row(target, before(value)), Row(before(value), target)
    gone = tuple(earlier[name] for name in case.vars if name in earlier)
    return replace(case, kind="project", vars=case.vars + gone, system=tuple(rows), eliminate=gone)


@contextmanager
def _part(name: str) -> Iterator[None]:
    """Says where in the certificate a flaw lies."""
    try:
        yield
    except Invalid as flaw:
        raise Invalid(f"{name}: {flaw}") from None


class _Checker:
    def __init__(self, case: Case, certificate: SetCertificate) -> None:
        self._case, self._certificate = case, certificate
        self._columns = {name: column for column, name in enumerate((None, *case.vars))}
        gone = case.eliminate if case.kind == "project" else ()
        self._kept_variables = dict.fromkeys(name for name in case.vars if name not in gone)

    def judge(self, system: System) -> Judgement:
        certificate = self._certificate
        for name in variables_of(system):
            if name not in self._kept_variables:
                raise Invalid(f"the system names {name!r}, which is no variable of the answer")
        for number, point in enumerate(certificate.points):
            if flaw := point_flaw(point, self._kept_variables):
                raise Invalid(f"point {number} {flaw}")
        derived, given = self._derive(), list(atoms_of(system))
        try:
            with _part("contains"):
                self._check_follow(derived, given, certificate.contains)
            with _part("within"):
                self._check_follow(given, derived, certificate.within)
        except Invalid:
            if refutation := _separation(system, self._rows(derived), certificate.points):
                return refutation
            raise
        if self._case.redundancy == "full":
            if system and not certificate.points:
                return Judgement("undecided", "the set is right, but no point shows a row needed")
            _check_needed(system, certificate.points)
        return Judgement("confirmed", "the evidence is valid", exact=True)

    def _derive(self) -> list[Atom]:
        """The atoms of the set that the case defines."""
        case, operands = self._case, self._operands()
        if not operands:
            return [Atom(None, {})]
        if case.kind == "project":
            return _after(operands[0], case.eliminate)
        if case.kind == "delay":
            return _after(operands[0], [None])
        if case.kind == "reset":
            values = dict(case.assign)
            sides = [((Term(name),), (Term(None, value),)) for name, value in values.items()]
            equations = (row for x, value in sides for row in (Row(x, value), Row(value, x)))
            return [*_after(operands[0], values), *atoms_of(equations)]
        return _after(operands[0], []) if len(operands) == 1 else self._hull(operands)

    def _operands(self) -> list[Systems]:
        """The operands that are not shown to be empty."""
        case, derivations = self._case, self._certificate.operands
        more = {"hull": (case.other,), "hull_many": case.others}.get(case.kind, ())
        _check_count("operands", len(derivations), 1 + len(more))
        operands = []
        for number, rows in enumerate((case.system, *more)):
            with _part(f"operand {number}"):
                if (proof := derivations[number].empty) is not None:
                    check_empty(rows, proof)
                else:
                    operands.append(self._systems(rows, derivations[number]))
        return operands

    def _systems(self, rows: System, derivation: Derivation) -> Systems:
        step = _STEPS.get(self._case.kind, eliminated)
        with _part("chain"):
            first = _chained(rows, derivation, step) if derivation.chain else atoms_of(rows)
        with _part("start"):
            systems = [self._thinned(first, derivation.start)]
        pivots = [frozenset(derivation.chain)]
        for source, variable, reasons in derivation.steps:
            with _part(f"step {len(systems)}"):
                if type(source) is not int or not 0 <= source < len(systems):
                    raise Invalid("its source is no earlier system")
                systems.append(self._thinned(step(systems[source], variable), reasons))
                pivots.append(pivots[source] | {variable})
        return dict(zip(pivots, systems, strict=True))

    def _hull(self, operands: Sequence[Systems]) -> list[Atom]:
        """The intersection, over the columns, of the union of the operands' sectors."""
        unions = self._certificate.unions
        _check_count("unions", len(unions), len(self._columns) * (len(operands) - 1))
        numbered, hull = enumerate(unions), []
        for head in self._columns:
            others = self._columns.keys() - {head}
            union, *sectors = (list(with_head(_after(o, others), head)) for o in operands)
            for sector in sectors:
                number, reasons = next(numbered)
                with _part(f"union {number}"):
                    union = self._thinned(united(union, sector), reasons)
            hull += union
        return hull

    def _thinned(self, listing: Iterable[Atom], reasons: Reasons) -> list[Atom]:
        """The listed atoms that are kept, once the others are shown to follow from them."""
        listed = list(islice(listing, len(reasons) + 1))
        if len(listed) != len(reasons):
            raise Invalid(f"its {len(reasons)} reasons are not one for each atom")
        kept = [atom for atom, reason in zip(listed, reasons, strict=True) if reason is None]
        self._check_follow(kept, listed, reasons, thinning=True)
        return kept

    def _check_follow(
        self, premises: list[Atom], goals: list[Atom], reasons: Reasons, thinning: bool = False
    ) -> None:
        _check_count("reasons", len(reasons), len(goals))
        rows = self._rows(premises) if any(type(reason) is tuple for reason in reasons) else []
        for number, (goal, reason) in enumerate(zip(goals, reasons, strict=True)):
            if isinstance(reason, tuple):
                try:
                    check_implied(rows, Term(goal.head), self._right(goal), reason)
                except Invalid as flaw:
                    raise Invalid(f"the proof of atom {number}: {flaw}") from None
            elif reason is None:
                if not thinning:
                    raise Invalid(f"atom {number} has no reason")
            elif type(reason) is not int or not 0 <= reason < len(premises):
                raise Invalid(f"atom {number} cites a premise that does not exist")
            elif not is_tighter(premises[reason], goal):
                raise Invalid(f"atom {number} does not follow from premise {reason}")

    def _right(self, atom: Atom) -> tuple[Term, ...]:
        """Proofs count the terms in the order of the case's variables, the constant first."""
        terms = []
        for variable in sorted(atom.terms, key=self._columns.__getitem__):
            infinite, offset, closed = atom.terms[variable]
            terms.append(Term(variable, offset, not closed, infinite))
        return tuple(terms)

    def _rows(self, atoms: Iterable[Atom]) -> list[Row]:
        return [Row((Term(atom.head),), self._right(atom)) for atom in atoms]


def _chained(
    rows: System, derivation: Derivation, step: Callable[[list[Atom], Variable], Iterable[Atom]]
) -> Iterable[Atom]:
    """The atoms after the chain's steps, each of which reads only the atoms with its variable."""
    system: dict[int, Atom] = {}
    # A number stays here when its atom goes or loses the variable, so `listed` looks again.
    naming: dict[Variable, set[int]] = defaultdict(set)

    def listed() -> Iterator[Atom]:
        yield from atoms_of(rows)
        for variable in derivation.chain:
            numbers = sorted(number for number in naming.pop(variable, ()) if number in system)
            own = [n for n in numbers if variable == system[n].head or variable in system[n].terms]
            yield from step([system.pop(number) for number in own], variable)

    for number, (atom, rival) in enumerate(zip_longest(listed(), derivation.rivals)):
        if atom is None or number >= len(derivation.rivals):
            raise Invalid(f"its {len(derivation.rivals)} rivals are not one for each atom")
        if rival is not None:
            if type(rival) is not int or rival not in system:
                raise Invalid(f"atom {number} has a rival that is not in the system")
            if is_tighter(system[rival], atom):
                continue
            if not is_tighter(atom, system[rival]):
                raise Invalid(f"neither of atom {number} and its rival is the tighter")
        place = number if rival is None else rival
        system[place] = atom
        for variable in (atom.head, *atom.terms):
            naming[variable].add(place)
    return system.values()


def _after(systems: Systems, pivots: Iterable[Variable]) -> list[Atom]:
    wanted = frozenset(pivots)
    if wanted not in systems:
        names = sorted("the constant" if name is None else name for name in wanted)
        raise Invalid(f"no sequence of steps treats exactly {', '.join(names)}")
    return systems[wanted]


def _check_count(what: str, count: int, wanted: int) -> None:
    if count != wanted:
        raise Invalid(f"the number of {what} is {count}, and must be {wanted}")


def _check_needed(system: System, points: Sequence[Point]) -> None:
    _check_count("points", len(points), len(system))
    for number, excluded in enumerate(excluded_points(system, points)):
        if excluded != {number}:
            raise Invalid(f"row {number} must exclude point {number}, and no other")


def _separation(system: System, derived: list[Row], points: Sequence[Point]) -> Judgement | None:
    """Where a row is lost or changed, one of the certificate's points mostly shows it."""
    outside = set[int]().union(*excluded_points(system, points))
    truly_outside = set[int]().union(*excluded_points(derived, points))
    for number in sorted(outside ^ truly_outside):
        where = "but not in the answer" if number in outside else "but it is in the answer"
        side = "in" if number in outside else "outside"
        reason = f"a point is {side} the set that the certificate derives, {where}"
        return Judgement("refuted", reason, points[number], exact=True)
    return None
