"""A UPPAAL model, lowered to a network, and the queries on it."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from copy import copy
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from tropcheck.formats.networks import validate
from tropcheck.formats.networks.evaluation import starts
from tropcheck.formats.rows import collector_paused
from tropcheck.formats.text import display_name, read_text, warn
from tropcheck.formats.uppaal import parse_document
from tropcheck.formats.uppaal.query_texts import one_query, parse_query, queries_beside
from tropcheck.formats.uppaal.syntax import Document, Node, QueryText
from tropcheck.lowering.code import formulas
from tropcheck.lowering.code.expressions import lowering
from tropcheck.lowering.network import meta
from tropcheck.lowering.network.automata import Automaton
from tropcheck.lowering.network.channels import connect
from tropcheck.lowering.network.instantiation import System
from tropcheck.lowering.shorthands import spelt_out
from tropcheck.lowering.symbols.growth import Growth
from tropcheck.lowering.symbols.storage import LIMITS, Storage
from tropcheck.lowering.user_names import UserNames
from tropcheck.problems.automata import Predicate, Query
from tropcheck.problems.cases import Case
from tropcheck.problems.errors import InputError
from tropcheck.problems.originals import Original

_AMBIGUOUS = (
    "UPPAAL 3 and 4 read this another way, since not, and, or and imply bound more loosely than "
    "every sign there; today's reading is used, so add brackets"
)


@contextmanager
def _placed(file: str | None) -> Iterator[None]:
    try:
        yield
    except RecursionError:
        raise InputError("something is nested too deeply", file) from None
    except InputError as error:
        raise error.at(file) from None


class UppaalModel:
    """A model from the text of an `.xml` or `.xta` file.

    `network` is what the engine and the oracles see, `queries` are the model's own, and `names`
    turns what they answer back into the model's terms.
    """

    def __init__(self, text: str, file: str | None = None) -> None:
        with _placed(file), collector_paused(10**6):
            document: Document = spelt_out(parse_document(text))
            self._storage = Storage(Growth(LIMITS, lambda trial: System(document, Storage(trial))))
            system = System(document, self._storage)
            network, automata = connect(system.automata, self._storage)
        self.network = replace(network, file=file)
        self.queries = [query._replace(file=file) for query in document.queries]
        self.names = UserNames(self.network, automata, self._storage)
        self._scope, self._text = system.scope, text
        self._origins = tuple(automaton.origins() for automaton in automata)
        try:
            validate(self.network)
            self._check_initial_state()
        except InputError as error:
            raise self.names.translated(error) from None
        self._warn(document, automata)

    def _check_initial_state(self) -> None:
        """With no state at all, even `A[] false` would hold."""
        for process in self.network.processes:
            location = next(each for each in process.locations if each.initial)
            if not starts(location.invariant, self._storage.initial):
                place = f"(in location {location.name} of process {process.name})"
                cause = f"there is no initial state: the invariant fails at the start {place}"
                raise InputError(cause, self.network.file, location.line)

    def _warn(self, document: Document, automata: Sequence[Automaton]) -> None:
        file, ignored = self.network.file or "model", self._storage.ignored
        for cause, line in self._storage.warnings:
            warn(cause, file, line)
        if ignored:
            features = ", ".join(sorted(ignored, key=ignored.__getitem__))
            warn(f"E<> and A[] queries ignore {features}", file, min(ignored.values()))
        if lines := sorted(set(document.ambiguous)):
            more = ", ".join(map(str, lines[1:10])) + ", ..." * (len(lines) > 10)
            warn(_AMBIGUOUS + f" (also on line {more})" * bool(more), file, lines[0])
        self._warn_of_meta(meta.carried(automata), file)

    def _warn_of_meta(self, reads: Iterable[tuple[str, int | None]], file: str) -> None:
        pending = dict(self._storage.meta)
        for store, line in reads if pending else ():
            if name := pending.pop(store, None):
                cause = f"the meta variable {name} may carry a value beyond one transition"
                warn(f"{cause}: it is part of the state here, but not in UPPAAL", file, line or 0)

    def query(self, query: str | QueryText) -> Query:
        """An `E<>` or `A[]` query on `network`. Any other form raises `Unsupported`."""
        text, file, line, _ = QueryText(query) if isinstance(query, str) else query
        try:
            with _placed(None):
                quantifier, written, ambiguous = parse_query(text)
                node = spelt_out(written)
                predicate = self._predicate(node, Growth(LIMITS, partial(self._predicate, node)))
        except InputError as error:
            raise type(error)(error.cause, file, line) from None
        if ambiguous:
            warn(_AMBIGUOUS, file or "query", line or 0)
        reads = meta.read_unset(predicate, set())
        self._warn_of_meta(((store, line) for store in reads), file or "query")
        return Query(quantifier, predicate, one_query(text))

    def case(self, name: str | int, query: str | QueryText) -> Case:
        """The case of kind `query` that asks it, and keeps the model's text."""
        keys: dict[str, Any] = {"model": self.network, "query": self.query(query)}
        original = Original("uppaal", self._text, keys, origins=self._origins)
        return Case(name, "query", **keys, original=original)

    def _predicate(self, node: Node, growth: Growth) -> Predicate:
        storage = copy(self._storage)
        storage.growth = growth
        lower = lowering(storage, in_query=True)
        predicate = formulas.predicate(lower.condition(node, self._scope))
        if lower.emit.out:
            raise InputError("a query must be free of side effects; '==' compares")
        return predicate


def read_uppaal(path: str | Path) -> UppaalModel:
    """The model in an `.xml` or `.xta` file. Without queries, it gets those of its `.q` file."""
    model = UppaalModel(read_text(path), display_name(path))
    model.queries = model.queries or queries_beside(path)
    return model
