"""Passes that propose smaller scripts. None changes the logic, a sort or a relation."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import lru_cache, partial
from itertools import chain

from tropcheck.encodings.differences import numeral
from tropcheck.families.files.script_text import Atom, Edit, ScriptText, operator, under
from tropcheck.families.systems.shrinking.rows import spans
from tropcheck.formats.numbers import parse_number
from tropcheck.formats.smtlib_reader.syntax import Node
from tropcheck.problems.errors import InputError
from tropcheck.problems.rows import Number

_NEEDED = ("set-logic", "assert", "check-sat", "check-sat-assuming")
_NAMING = ("declare-fun", "declare-const", "define-fun", "define-const")
_VARIADIC = ("and", "or", "=>", "+", "max", "min")
_MOST_GROWTH = 20
_MOST_RELAXATIONS = 10**6
_WIDE_SHARE = 1 / 4

_script = lru_cache(maxsize=2)(ScriptText)


def size(text: str) -> tuple[int, ...]:
    """Shorthands, which hide atoms from the other passes; variables; nodes; numerals; length."""
    script = ScriptText(text)
    nodes = list(under(*script.commands))
    words = Counter(node.text for node in nodes)
    shorthands = sum(words[word] for word in ("let", "!", "and", *_definitions(script)))
    numerals = sum(abs(number.numerator) for _, number in _numerals(nodes))
    return shorthands, len(script.declarations), len(nodes), numerals, len(text)


def _numerals(nodes: Sequence[Node]) -> Iterator[tuple[Node, Number]]:
    for node in nodes:
        if node.numeral:
            with suppress(InputError):  # Such as the 2.6.1 of a `set-info`.
                yield node, parse_number(node.text)


def _definitions(script: ScriptText) -> dict[str, Node]:
    defining = (each for each in script.commands if operator(each).startswith("define-"))
    return {each.parts()[1].text: each for each in defining}


def drop_commands(text: str) -> Iterator[str | Callable[[], str]]:
    """Drops comments, unused names, and the commands that assert nothing."""
    script = _script(text)
    yield ScriptText("".join(f"{script.spelling(each)}\n" for each in script.commands)).edited(())
    uses = Counter(node.text for node in under(*script.commands))
    idle = [
        (command, "")
        for command in script.commands
        if operator(command) not in _NEEDED
        and (operator(command) not in _NAMING or uses[command.parts()[1].text] == 1)
    ]
    yield from (partial(script.edited, idle[start:end]) for start, end in spans(len(idle)))


def expand(text: str) -> Iterator[str]:
    """Spells out `let`, definitions, names and an `and` of assertions, many at a time."""
    script = _script(text)
    definitions = _definitions(script)
    nodes = under(*script.assertions, *(each.parts()[-1] for each in definitions.values()))
    edits = [(node, new) for node in nodes if (new := _expanded(script, node, definitions))]
    for start, end in spans(len(edits)):
        yield script.edited(edits[start:end])


def _expanded(script: ScriptText, node: Node, definitions: dict[str, Node]) -> str | None:
    word, parts = operator(node), node.items or []
    if word == "!":
        return script.spelling(parts[1])
    if word == "assert" and operator(parts[1]) == "and":
        kept = (part for part in parts[1].parts()[1:] if part.text != "true")
        return "\n".join(f"(assert {script.spelling(part)})" for part in kept) or "\n"
    names: dict[str, str] = {}
    if word == "let":
        # Only the first of a chain is spelt out, since that takes the others with it.
        if script.text[: node.index].rstrip().endswith("))"):
            return None
        while operator(node) == "let":
            _, bindings, node = node.parts()
            pairs = (binding.parts() for binding in bindings.parts())
            names |= {name.text: script.spelling(term, names) for name, term in pairs}
            if sum(map(len, names.values())) > _MOST_GROWTH * len(script.text):
                return None
        return script.spelling(node, names)
    if definition := definitions.get(word or node.text):
        *_, parameters, _, body = definition.parts()
        if len(parameters.items or ()) == len(parts[1:]):
            formal = (parameter.parts()[0].text for parameter in parameters.items or ())
            names = dict(zip(formal, map(script.spelling, parts[1:]), strict=True))
            return script.spelling(body, names)
    return None


def keep_a_circuit(text: str) -> Iterator[str]:
    """Guesses what matters, since a blind search for a long circuit takes thousands of attempts.

    That is a circuit of weight below 0, or else one that would be if its bounds were tighter.
    """
    script, arcs = _script(text), []
    for node, _ in script.conjuncts:
        if atom := _atom_of(script, node):
            sign, is_negated = operator(atom.node), atom.node is not node
            is_strict = ("=" in sign) == is_negated
            if sign == "=" or ("<" in sign) != is_negated:
                arcs.append((atom.y, atom.x, atom.bound, is_strict, node))
            if sign == "=" or (">" in sign) != is_negated:
                arcs.append((atom.x, atom.y, -atom.bound, is_strict, node))
    unit = 2**40
    for margins in ((0, 1), (0, unit), (1, 1)):
        tighter = [(y, x, unit * c - margins[strict], node) for y, x, c, strict, node in arcs]
        if kept := _negative_circuit(tighter):
            yield script.edited(removal for node, removal in script.conjuncts if node not in kept)


def _negative_circuit(arcs: Sequence[tuple[str | None, str | None, Number, Node]]) -> set[Node]:
    """Bellman and Ford's rounds, until the best arcs into the variables close a circuit."""
    distances: dict[str | None, Number] = defaultdict(int)
    best: dict[str | None, tuple[str | None, Node]] = {}
    for _ in range(_MOST_RELAXATIONS // (len(arcs) + 1)):
        lowered = []
        for source, target, weight, node in arcs:
            if distances[source] + weight < distances[target]:
                distances[target], best[target] = distances[source] + weight, (source, node)
                lowered.append(target)
        if not lowered:
            break
        path, variable = {}, lowered[-1]
        while variable in best and variable not in path:
            path[variable], variable = best[variable][1], best[variable][0]
        if variable in path:
            return set(list(path.values())[list(path).index(variable) :])
    return set()


def _atom_of(script: ScriptText, conjunct: Node) -> Atom | None:
    return script.atoms.get(conjunct.parts()[1] if operator(conjunct) == "not" else conjunct)


def drop_conjuncts(text: str) -> Iterator[Callable[[], str]]:
    """Drops a span of conjuncts. A wide one is contracted too: none of a circuit can be dropped."""
    script = _script(text)
    for start, end in spans(count := len(script.conjuncts)):
        span = script.conjuncts[start:end]
        yield partial(script.edited, (removal for _, removal in span))
        if _WIDE_SHARE * count <= end - start:
            yield partial(_contracted, script, span)


def contract(text: str) -> Iterator[Callable[[], str]]:
    """A strict bound on integers is met one step from its constant, so that is tried too."""
    script = _script(text)
    for slack in (0, -1, 1):
        for start, end in spans(len(script.conjuncts)):
            yield partial(_contracted, script, script.conjuncts[start:end], slack)


def _contracted(script: ScriptText, span: Sequence[tuple[Node, Edit]], slack: int = 0) -> str:
    """Each conjunct that joins two variables goes, and one becomes the other plus its bound."""
    parents: dict[str | None, tuple[str | None, Number]] = {}

    def rooted(atom: Atom) -> tuple[str | None, str | None, Number]:
        _, x, y, bound = atom
        while x in parents:
            x, bound = parents[x][0], bound - parents[x][1]
        while y in parents:
            y, bound = parents[y][0], bound + parents[y][1]
        return x, y, bound

    edits = []
    for node, removal in span:
        if atom := _atom_of(script, node):
            x, y, bound = rooted(atom)
            if x != y:
                parents |= {y: (x, -bound - slack)} if x is None else {x: (y, bound + slack)}
                edits.append(removal)
    edits += ((script.declarations[name], "") for name in parents if name is not None)
    for atom in script.atoms.values():
        if atom.x in parents or atom.y in parents:
            edits.append((atom.node, script.comparison(operator(atom.node), *rooted(atom))))
    return script.edited(edits)


def simplify_terms(text: str) -> Iterator[str]:
    """Drops an operand, or puts one in the place of its term."""
    script = _script(text)
    for node in under(*(each.parts()[1] for each in script.assertions)):
        operands = (node.items or [])[1:]
        if operator(node) in (*_VARIADIC, "not", "ite", "let"):
            yield from (script.edited([(node, script.spelling(part))]) for part in operands)
        if operator(node) in _VARIADIC and len(operands) > 2:
            yield from (script.edited([(part, "")]) for part in operands)
        if operator(node) in ("-", "/") and all(part.numeral for part in operands):
            yield script.edited([(node, script.spelling(operands[0]))])


def lower_numerals(text: str) -> Iterator[str]:
    """Lowers equal numerals together, and then each alone."""
    script = _script(text)
    found = list(_numerals(list(under(*script.assertions))))
    equals = ([each for each in found if each[1] == value] for value in {n: 0 for _, n in found})
    for group in chain(equals, ([each] for each in found)):
        value = int(group[0][1])
        for lower in dict.fromkeys((0, 1, value // 2, max(value - 1, 0))):
            yield script.edited((node, numeral(lower)) for node, _ in group)


TIERS = (
    (drop_commands, expand, keep_a_circuit, drop_conjuncts),
    (contract, simplify_terms, lower_numerals),
)
