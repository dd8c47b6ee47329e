"""The commands of a script: declarations, definitions and assertions."""

import re
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from tropcheck.formats import limits
from tropcheck.formats.names import is_name
from tropcheck.formats.row_grammar import finite_somewhere
from tropcheck.formats.smtlib_reader.clauses import Translator
from tropcheck.formats.smtlib_reader.evaluation import Evaluator, Macro
from tropcheck.formats.smtlib_reader.sorts import Sorts
from tropcheck.formats.smtlib_reader.syntax import Node, Refusal, commands
from tropcheck.formats.smtlib_reader.values import Allowance, Flag, Formula, Linear, Negation, Real
from tropcheck.formats.text import line_and_column, normalise, quote
from tropcheck.problems.cases import Case
from tropcheck.problems.errors import InputError
from tropcheck.problems.integers import tightened
from tropcheck.problems.originals import Original
from tropcheck.problems.rows import Row, System, Term

_IGNORED = re.compile(r"set-logic|set-option|set-info|echo|get-[a-z-]+")
_OTHER_SORTS = re.compile(r"Bool|Array|BitVec|Float\w+|RoundingMode|String|RegLan|Seq")
_FLAG, _VALUE = "fin.", "val."


class Script(NamedTuple):
    """`empty` is what the script's `:status` claims, if anything. `integers` have the sort Int.

    `goal` has the rows that the last assertion denies, if the script was read as an implication.
    """

    variables: tuple[str, ...]
    system: System
    empty: bool | None
    integers: frozenset[str]
    goal: System = ()

    def case(self, name: str | int, kind: str, text: str) -> Case:
        """The `empty` or `implies` case that keeps the script's text."""
        keys: dict[str, Any] = {"kind": kind, "vars": self.variables, "system": self.system}
        keys["goal"] = self.goal
        return Case(name, **keys, original=Original("smtlib", normalise(text), keys))


def _unsupported(sorts: list[Node], *allowed: str) -> Refusal | None:
    """The refusal of the first other sort. One that SMT-LIB lacks too is raised at once."""
    refusals = []
    for sort in sorts:
        if sort.text not in allowed:
            cause = f"the sort {quote(sort.head())} is not supported: only Real and Int are"
            refusals.append(sort.refuse(cause))
            if not _OTHER_SORTS.fullmatch(sort.head()):
                raise refusals[-1]
    return next(iter(refusals), None)


def _row_names(symbols: dict[str, str]) -> dict[str | None, str | None]:
    """A distinct name in the row syntax for each symbol, as near as can be to the wanted one."""
    names: dict[str | None, str | None] = {None: None}
    taken = set(filter(is_name, symbols.values()))
    free = set(taken)
    for number, (symbol, name) in enumerate(symbols.items(), 1):
        if name in free:
            free.remove(name)
        else:
            name = re.sub(r"[^A-Za-z0-9_.]", "_", name)
            name = name if is_name(name) else f"_{name}"
            while name in taken:
                name += f"_{number}"
            taken.add(name)
        names[symbol] = name
    return names


class _Reader:
    def __init__(self, text: str) -> None:
        self._allowance = Allowance(
            # A step stands for about ten characters of a script without definitions.
            max(len(text), 50_000) * limits.MAX_UNFOLDING // 10,
            f"definitions unfold past the limit of {limits.MAX_UNFOLDING} times the script's size",
        )
        self._evaluator = Evaluator(self._allowance)
        # Without definitions, evaluation meets every sort error itself, and a pass is saved.
        self._sorts, self._has_definitions = Sorts(), "define-" in text
        self._reals: dict[str, None] = {}
        self._integers: set[str] = set()
        self._flags: dict[str, Refusal] = {}
        self._assertions: list[Formula] = []
        self._empty: bool | None = None

    def read(self, script: Iterable[Node], has_goal: bool) -> Script:
        checked = undone = False
        for command in script:
            name = command.parts()[0].symbol() if command.parts() else "()"
            if name == "exit":
                break
            if checked and name in ("assert", "check-sat-assuming"):
                raise command.refuse(f"{name!r} after a check asks a second question")
            if name == "check-sat" and undone:
                raise command.refuse("'check-sat' after a check asks a second question")
            if name == "pop" and not checked:
                raise command.refuse("the command 'pop' is not supported before the check")
            checked |= name in ("check-sat", "check-sat-assuming")
            undone |= name in ("check-sat-assuming", "pop")
            if name not in ("check-sat", "push", "pop"):
                self._command(name, command)
        for real, refusal in list(self._flags.items()):
            if real not in self._reals or real in self._integers:
                if _FLAG + real.removeprefix(_VALUE) in self._evaluator.used:
                    raise refusal
                del self._flags[real]
        names = _row_names(
            {real: real[len(_VALUE) :] if real in self._flags else real for real in self._reals}
        )

        def named(rows: Iterable[Row]) -> System:
            return tuple(
                Row(*(tuple(Term(names[term[0]], *term[1:]) for term in side) for side in row))
                for row in rows
            )

        if has_goal and not self._assertions:
            raise Refusal("an implication needs a last assertion that denies its goal", 0)
        denied = [self._assertions.pop()] if has_goal else []
        finite = (finite_somewhere((Term(x),)) for x in self._reals if x not in self._flags)
        system = named((*self._rows(self._assertions), *finite))
        goal = named(self._rows(Negation(formula, formula.index) for formula in denied))
        integers = frozenset(filter(None, map(names.get, self._integers)))
        return Script(tuple(filter(None, names.values())), system, self._empty, integers, goal)

    def _rows(self, formulas: Iterable[Formula]) -> Iterator[Row]:
        translator = Translator(self._flags, self._allowance)
        for formula in formulas:
            try:
                for row in translator.rows(formula):
                    yield from tightened(row, self._integers) if self._integers else (row,)
            except InputError as error:
                raise Refusal(error.cause, formula.index) from None

    def _command(self, name: str, command: Node) -> None:
        if name in ("assert", "check-sat-assuming"):
            argument = command.parts(2)[1]
            for term in [argument] if name == "assert" else argument.parts():
                if self._has_definitions:
                    self._sorts.sort_of(term, {})
                formula = self._evaluator.evaluate(term)
                if isinstance(formula, Real):
                    raise command.refuse(f"{name!r} needs a Boolean, not a number")
                self._assertions.append(formula)
        elif name == "declare-const":
            _, symbol, sort = command.parts(3)
            self._declare(symbol, [], sort)
        elif name == "declare-fun":
            _, symbol, parameters, sort = command.parts(4)
            self._declare(symbol, parameters.parts(), sort)
        elif name == "define-const":
            _, symbol, sort, body = command.parts(4)
            self._define(symbol, [], sort, body)
        elif name == "define-fun":
            _, symbol, parameters, sort, body = command.parts(5)
            self._define(symbol, parameters.parts(), sort, body)
        elif not _IGNORED.fullmatch(name):
            raise command.refuse(f"the command {quote(name)} is not supported")
        elif [part.text for part in command.parts()[:2]] == ["set-info", ":status"]:
            self._empty = {"sat": False, "unsat": True}.get(command.parts()[-1].text)

    def _declare(self, symbol: Node, parameters: list[Node], sort: Node) -> None:
        refusal = _unsupported([*parameters, sort], "Real", "Int")
        if parameters:
            refusal = symbol.refuse("an uninterpreted function ('declare-fun') is not supported")
        if refusal is None:
            self._evaluator.introduce(symbol, Real((Linear({symbol.text: 1}),)))
            self._reals[symbol.text] = None
            if sort.text == "Int":
                self._integers.add(symbol.text)
        elif sort.text == "Bool" and symbol.text.startswith(_FLAG) and not parameters:
            real = _VALUE + symbol.text.removeprefix(_FLAG)
            self._evaluator.introduce(symbol, Flag(real, symbol.index))
            self._flags[real] = refusal
        else:
            self._evaluator.introduce(symbol, refusal)
        self._sorts.signatures[symbol.text] = [each.head() for each in (*parameters, sort)]

    def _define(self, symbol: Node, parameters: list[Node], sort: Node, body: Node) -> None:
        pairs = [parameter.parts(2) for parameter in parameters]
        sorts = {name.symbol(): each.head() for name, each in pairs}
        if len(sorts) < len(pairs):
            raise symbol.refuse(f"{quote(symbol.text)} has two parameters of one name")
        refusal = _unsupported([*(pair[1] for pair in pairs), sort], "Real", "Int", "Bool")
        self._sorts.define(symbol.symbol(), sorts, sort.head(), body)
        meaning = refusal or (Macro([*sorts], body) if sorts else self._evaluator.evaluate(body))
        self._evaluator.introduce(symbol, meaning)


def parse_smtlib(text: str, file: str | None = None, has_goal: bool = False) -> Script:
    """The system of a script's assertions. Its last rows say that the variables are finite."""
    text = normalise(text)
    try:
        return _Reader(text).read(commands(text), has_goal)
    except Refusal as refusal:
        raise InputError(refusal.cause, file, *line_and_column(text, refusal.index)) from None


def script_case(name: str | int, kind: str, text: str) -> Case:
    """The `empty` or `implies` case that holds exactly if the script is unsatisfiable."""
    return parse_smtlib(text, has_goal=kind == "implies").case(name, kind, text)
