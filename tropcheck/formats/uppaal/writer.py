"""Writes a syntax tree as an `.xta` or an `.xml` file."""

from collections.abc import Iterable, Iterator, Sequence
from xml.etree import ElementTree

from tropcheck.formats.uppaal import printer
from tropcheck.formats.uppaal.syntax import Document, EdgeSyntax, Node, Template

_GRID = 250
_COLUMNS = 4


def _labels(edge: EdgeSyntax, old: bool) -> Iterator[tuple[str, str, str]]:
    """Each label's word in `.xta`, its kind in XML, and its text."""
    if edge.select:
        yield "select", "select", ", ".join(map(printer.binding, edge.select))
    if edge.guard:
        yield "guard", "guard", _conjunction(edge.guard)
    if edge.sync:
        yield "sync", "synchronisation", printer.expression(edge.sync.parts[0]) + edge.sync.text
    if edge.update:
        # In UPPAAL 3 parameters are references, so a model must go on showing that syntax.
        text = printer.expressions(edge.update)
        yield "assign", "assignment", text.replace(" = ", " := ") if old else text


def _conjunction(nodes: Sequence[Node]) -> str:
    return printer.expression(Node("&&", 0, tuple(nodes)) if nodes[1:] else nodes[0])


def _lines(declarations: Iterable[Node | Template], old: bool = False) -> Iterator[str]:
    for each in declarations:
        if isinstance(each, Template):
            yield from _process(each, old)
        elif each.kind != "chart":
            yield printer.statement(each)


def _process(template: Template, old: bool) -> Iterator[str]:
    yield f"process {template.name}({printer.parameters(template.parameters)}) {{"
    yield from (f"  {line}" for line in _lines(template.declarations))
    locations = template.locations
    lists = {
        "state": [
            f"{at.name} {{ {_conjunction(at.invariant)} }}" if at.invariant else at.name
            for at in locations
        ],
        "branchpoint": template.branch_points,
        "commit": [at.name for at in locations if at.committed],
        "urgent": [at.name for at in locations if at.urgent],
        "init": [template.initial] if template.initial else [],
    }
    lines = [" ".join(f"{word} {', '.join(names)};" for word, names in lists.items() if names)]
    for number, edge in enumerate(template.edges, 1):
        labels = "".join(f"{word} {text}; " for word, _, text in _labels(edge, old))
        start, end = "trans" if number == 1 else "     ", ",;"[number == len(template.edges)]
        lines.append(f"{start} {edge.source} -> {edge.target} {{ {labels}}}{end}")
    yield from (f"  {line}" for line in lines[:-1])
    yield f"  {lines[-1]} }}"


def format_xta(document: Document) -> str:
    """The model, without its queries."""
    return "".join(f"{line}\n" for line in _lines(document.declarations, document.old))


def format_xml(document: Document, queries: Sequence[str]) -> str:
    """The model, with its locations on a grid so that UPPAAL's editor can show it."""
    root, declarations = ElementTree.Element("nta"), document.declarations
    templates = [each for each in declarations if isinstance(each, Template)]
    nodes = [each for each in declarations if isinstance(each, Node)]
    end = max((n for n, each in enumerate(declarations) if isinstance(each, Template)), default=0)
    early = [it for it in declarations[:end] if isinstance(it, Node) and it.kind != "instance"]
    _add(root, "declaration", "\n".join(_lines(early)))
    for number, template in enumerate(templates):
        _add_template(_add(root, "template"), template, f"id{number}_", document.old)
    _add(root, "system", "\n".join(_lines(node for node in nodes if node not in early)))
    listed = _add(root, "queries")
    for query in queries:
        _add(_add(listed, "query"), "formula", query)
    ElementTree.indent(root)
    for element in root.iter():
        # A location, an edge or a query takes one line.
        if element.tag in ("location", "transition", "query"):
            element.text = None
            for child in element:
                child.tail = None
    text = ElementTree.tostring(root, "unicode").replace(" />", "/>")  # As UPPAAL writes it.
    return f'<?xml version="1.0" encoding="utf-8"?>\n{text}\n'


def _add(
    parent: ElementTree.Element, tag: str, text: str | None = None, **attributes: object
) -> ElementTree.Element:
    element = ElementTree.SubElement(parent, tag, {key: str(it) for key, it in attributes.items()})
    element.text = text
    return element


def _add_template(element: ElementTree.Element, template: Template, prefix: str, old: bool) -> None:
    _add(element, "name", template.name)
    if template.parameters:
        _add(element, "parameter", printer.parameters(template.parameters))
    if template.declarations:
        _add(element, "declaration", "\n".join(_lines(template.declarations)))
    names = [location.name for location in template.locations] + template.branch_points
    ids = {name: f"{prefix}{number}" for number, name in enumerate(names)}
    spots = {name: (n % _COLUMNS * _GRID, n // _COLUMNS * _GRID) for n, name in enumerate(names)}
    for location in template.locations:
        x, y = spots[location.name]
        at = _add(element, "location", id=ids[location.name], x=x, y=y)
        _add(at, "name", location.name, x=x, y=y - 35)
        if location.invariant:
            _add(at, "label", _conjunction(location.invariant), kind="invariant", x=x, y=y - 55)
        if location.committed or location.urgent:
            _add(at, "committed" if location.committed else "urgent")
    for name in template.branch_points:
        _add(element, "branchpoint", id=ids[name], x=spots[name][0], y=spots[name][1])
    if template.initial:
        _add(element, "init", ref=ids[template.initial])
    for edge in template.edges:
        transition, (x, y) = _add(element, "transition"), spots[edge.source]
        _add(transition, "source", ref=ids[edge.source])
        _add(transition, "target", ref=ids[edge.target])
        for _, kind, text in _labels(edge, old):
            _add(transition, "label", text, kind=kind, x=x + 20, y=(y := y + 17))
        spots[edge.source] = x, y
