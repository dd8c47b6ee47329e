"""UPPAAL's XML format. No DTD is fetched, and a file that declares an entity is refused."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import TypeVar
from xml.parsers import expat

from tropcheck.formats.text import quote
from tropcheck.formats.uppaal.declaration_parser import DeclarationParser
from tropcheck.formats.uppaal.query_texts import one_query
from tropcheck.formats.uppaal.syntax import (
    Document,
    EdgeSyntax,
    LocationSyntax,
    Node,
    QueryText,
    Template,
    within,
)
from tropcheck.formats.uppaal.xta_reader import EXPONENTIAL_RATES, GAMES, WEIGHTS, read_xta
from tropcheck.problems.errors import InputError

_Parsed = TypeVar("_Parsed")
_IGNORED_LABELS = ("comment", "testcode")
_RESULTS = {"success": True, "failure": False}
_AUTOMATON = ("location", "branchpoint", "init", "transition")


@dataclass
class _Element:
    tag: str
    attributes: dict[str, str]
    line: int
    text_line: int | None = None
    pieces: list[str] = field(default_factory=list)
    children: list[_Element] = field(default_factory=list)

    @property
    def text(self) -> str:
        return "".join(self.pieces)

    def each(self, tag: str) -> Iterator[_Element]:
        return (child for child in self.children if child.tag == tag)

    def error(self, cause: str) -> InputError:
        return InputError(cause, line=self.line)

    def allow(self, *tags: str) -> None:
        """What we skipped in silence could change a verdict."""
        for child in self.children:
            if child.tag not in tags:
                raise child.error(f"<{self.tag}> cannot hold the element {quote(child.tag)}")

    def name(self) -> str:
        text = "".join(child.text for child in self.each("name")).strip()
        if not text.isprintable():
            raise self.error(f"{quote(text)} cannot be a name")
        return text


def _parse(text: str) -> _Element:
    stripped = text.lstrip()  # XML allows nothing before its declaration, but pasting leaves some.
    skipped = text.count("\n", 0, len(text) - len(stripped))
    parser = expat.ParserCreate("utf-8")
    open_elements = [_Element("", {}, 0)]

    def start(tag: str, attributes: dict[str, str]) -> None:
        element = _Element(tag, attributes, parser.CurrentLineNumber + skipped)
        open_elements[-1].children.append(element)
        open_elements.append(element)

    def characters(piece: str) -> None:
        element = open_elements[-1]
        element.text_line = element.text_line or parser.CurrentLineNumber + skipped
        element.pieces.append(piece)

    def entity(name: str, *_: object) -> None:
        cause = f"the XML entity {quote(name)} is refused: only XML's own five are read"
        raise InputError(cause, line=parser.CurrentLineNumber + skipped)

    parser.StartElementHandler = start
    parser.EndElementHandler = lambda _: open_elements.pop()
    parser.CharacterDataHandler = characters
    parser.EntityDeclHandler = parser.SkippedEntityHandler = entity
    try:
        parser.Parse(stripped.encode("utf-8", "replace"), True)
    except expat.ExpatError as error:
        cause = f"this is not well-formed XML: {expat.ErrorString(error.code)}"
        if "invalid token" in cause:
            cause = "this is not well-formed XML; in a label, write '<' as &lt; and '&' as &amp;"
        raise InputError(cause, line=error.lineno + skipped, column=error.offset + 1) from None
    return open_elements[0].children[0]


def read_xml(text: str, document: Document) -> None:
    """Adds the declarations, templates and queries of a file to the document."""
    root = _parse(text)
    if root.tag not in ("nta", "project"):
        raise root.error(f"this is no UPPAAL model: its root is {quote(root.tag)}, not 'nta'")
    # Like UPPAAL, we pass over what else the root holds, such as the simulator's plots.
    for child in root.children:
        if child.tag in _AUTOMATON:
            raise child.error(f"<{child.tag}> must stand in a template")
    document.declarations += (Node("chart", it.line, text=it.name()) for it in root.each("lsc"))
    for tag in ("declaration", "template", "instantiation", "system"):
        for element in root.each(tag):
            if tag == "template":
                document.declarations.append(_TemplateReader(element, document).template)
            else:
                element.allow()
                read_xta(element.text, document, element.text_line or element.line)
    for query in (each for queries in root.each("queries") for each in queries.each("query")):
        results = {_RESULTS.get(it.attributes.get("outcome", "")) for it in query.each("result")}
        stored = results.pop() if len(results) == 1 else None
        for formula in query.each("formula"):
            if query_text := one_query(formula.text):
                document.queries.append(QueryText(query_text, None, formula.line, stored))


class _TemplateReader:
    def __init__(self, element: _Element, document: Document) -> None:
        if not element.name():
            raise element.error("a template has no name")
        self.template = template = Template(element.name(), element.line)
        self._document = document
        self._names: dict[str, str] = {}
        with within(f"template {template.name}", element.line):
            element.allow("name", "parameter", "declaration", *_AUTOMATON)
            for child in element.each("parameter"):
                template.parameters += self._read(child, DeclarationParser.parameters) or ()
            for child in element.each("declaration"):
                found = self._read(child, lambda text: text.local_declarations(template.name, ""))
                template.declarations += found or ()
            template.locations = list(map(self._location, element.each("location")))
            for point in element.each("branchpoint"):
                template.branch_points.append(self._named(point))
                template.ignored.setdefault(WEIGHTS, point.line)
            if any(element.each("init")):
                template.initial = self._referred(element, "init")
            template.edges = list(map(self._edge, element.each("transition")))

    def _read(
        self, element: _Element, rule: Callable[[DeclarationParser], _Parsed]
    ) -> _Parsed | None:
        """None if the element holds only blanks and comments."""
        element.allow()
        parser = DeclarationParser(element.text, element.text_line or element.line)
        parsed = None if parser.token.kind == "end" else rule(parser)
        parser.accept(";")
        parser.expect("")
        self._document.old |= parser.old
        self._document.ambiguous += parser.ambiguous
        return parsed

    def _referred(self, parent: _Element, tag: str) -> str:
        found = list(parent.each(tag))
        if len(found) != 1:
            raise parent.error(f"<{parent.tag}> needs one <{tag}>, and has {len(found)}")
        identifier = found[0].attributes.get("ref", "")
        if identifier not in self._names:
            raise found[0].error(f"no location has the id {quote(identifier)}")
        return self._names[identifier]

    def _named(self, element: _Element) -> str:
        identifier = element.attributes.get("id", "")
        if identifier in self._names or not identifier.isprintable():
            raise element.error(f"a location needs an id of its own, not {quote(identifier)}")
        return self._names.setdefault(identifier, element.name() or f"_{identifier}")

    def _location(self, element: _Element) -> LocationSyntax:
        name = self._named(element)
        marks = {child.tag for child in element.children}
        location = LocationSyntax(name, element.line, [], "urgent" in marks, "committed" in marks)
        with within(f"location {name} of template {self.template.name}", element.line):
            element.allow("name", "label", "urgent", "committed")
            for kind, label in _labels(element, "invariant", "exponentialrate"):
                if kind == "invariant":
                    location.invariant += self._read(label, DeclarationParser.expressions) or ()
                else:
                    self.template.ignored.setdefault(EXPONENTIAL_RATES, label.line)
        return location

    def _edge(self, element: _Element) -> EdgeSyntax:
        source, target = self._referred(element, "source"), self._referred(element, "target")
        edge = EdgeSyntax(source, target, element.line)
        with within(f"edge {source} -> {target} of template {self.template.name}", element.line):
            element.allow("source", "target", "label", "nail")
            if element.attributes.get("controllable") == "false":
                self.template.ignored.setdefault(GAMES, element.line)
            kinds = "select", "guard", "synchronisation", "assignment", "probability"
            for kind, label in _labels(element, *kinds):
                self._label(edge, kind, label)
        return edge

    def _label(self, edge: EdgeSyntax, kind: str, label: _Element) -> None:
        if kind == "select":
            edge.select += self._read(label, lambda text: text.separated(text.binding)) or ()
        elif kind == "guard":
            edge.guard += self._read(label, DeclarationParser.expressions) or ()
        elif kind == "assignment":
            edge.update += self._read(label, DeclarationParser.expressions) or ()
        elif kind == "probability":
            self.template.ignored.setdefault(WEIGHTS, label.line)
        elif edge.sync is None:
            edge.sync = self._read(label, DeclarationParser.sync)
        else:
            raise label.error("an edge can have only one synchronisation")


def _labels(element: _Element, *kinds: str) -> Iterator[tuple[str, _Element]]:
    for label in element.each("label"):
        kind = label.attributes.get("kind", "")
        if kind.startswith(_IGNORED_LABELS) or not (label.text.strip() or label.children):
            continue
        if kind not in kinds:
            cause = f"the kind of label {quote(kind)} is none of {', '.join(kinds)}"
            raise label.error(cause)
        yield kind, label
