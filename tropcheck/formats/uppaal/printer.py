"""Prints expressions, statements and declarations, with as few brackets as precedence allows.

The table of precedence is taken from the language reference, and not from the parser. So to print
a tree and parse it again tests both.
"""

from collections.abc import Iterable, Sequence

from tropcheck.formats.uppaal.syntax import Node

_INFIXES = (
    "|| imply xor", "&&", "|", "^", "&", "== !=", "< <= >= >", "<? >?", "<< >>", "+", "* / %", "**",
)  # fmt: skip
_LEVELS = {sign: level for level, signs in enumerate(_INFIXES, 1) for sign in signs.split()}
_LOOSEST, _PREFIX, _SUFFIX = 0, len(_INFIXES) + 1, len(_INFIXES) + 2
_QUANTIFIERS = ("forall", "exists", "sum")


def expression(node: Node, least: int = _LOOSEST, is_last: bool = True) -> str:
    """In brackets if it binds less tightly than `least`, or would swallow what follows it."""
    level = _level(node)
    if level < least or (node.kind in _QUANTIFIERS and not is_last):
        return f"({expression(node)})"
    kind, _, parts, text = node
    match kind:
        case "forall" | "exists" | "sum":
            return f"{kind} ({binding(node)}) {expression(parts[1])}"
        case "assign" | "conditional":
            middle = f"{text}=" if kind == "assign" else f"? {expression(parts[1])} :"
            last = expression(parts[-1], _LOOSEST, is_last)
            return f"{expression(parts[0], 1, False)} {middle} {last}"
        case "binary" | "imply" | "xor" | "&&" | "||" | "+":
            return _infix(node, level, is_last)
        case "negative" | "not" | "increment":
            sign = {"negative": "-", "not": "!"}.get(kind, 2 * text)
            operand = expression(parts[0], _PREFIX, is_last)
            return f"{sign} {operand}" if operand[0] == sign[-1] != "!" else sign + operand
        case "index" | "call" | "member" | "postfix" | "rate":
            inner = expressions(parts[1:])
            suffixes = {"index": f"[{inner}]", "call": f"({inner})", "member": f".{text}"}
            suffix = suffixes.get(kind, 2 * text or "'")
            return expression(parts[0], _SUFFIX, False) + suffix
        case "comma":
            return expressions(parts)
        case "list":
            return f"{{{expressions(parts)}}}"
        case "field":
            return f"{text}: {expression(parts[0])}"
        case "type" | "prefix":
            return _type(node)
    # The text of what is refused was not kept. A float is refused just as late.
    return "0.0" if kind == "refused" else text


def expressions(nodes: Iterable[Node]) -> str:
    return ", ".join(map(expression, nodes))


def binding(node: Node) -> str:
    """`name : type`."""
    return f"{node.text} : {_type(node.parts[0])}"


def _level(node: Node) -> int:
    if node.kind in ("assign", "conditional"):
        return _LOOSEST
    if node.kind in ("negative", "not", "increment"):
        return _PREFIX
    return _LEVELS.get(node.text if node.kind == "binary" else node.kind, _SUFFIX)


def _infix(node: Node, level: int, is_last: bool) -> str:
    sign, (first, *others) = node.text or node.kind, node.parts
    # A chain of `+`, `&&` or `||` is one node, so one inside another had brackets.
    is_nested = first.kind == node.kind == sign and sign not in ("imply", "xor")
    words = [expression(first, level + is_nested, False)]
    for number, operand in enumerate(others, 1):
        subtracts = sign == "+" and operand.kind == "negative"
        operand = operand.parts[0] if subtracts else operand
        text = expression(operand, level + 1, is_last and number == len(others))
        words += "-" if subtracts else sign, text
    return " ".join(words)


def _type(node: Node) -> str:
    if node.kind == "prefix":
        return f"{node.text} {_type(node.parts[0])}"
    if node.text == "struct":
        return f"struct {{ {' '.join(map(statement, node.parts))} }}"
    return f"{node.text}[{expressions(node.parts)}]" if node.parts else node.text


def _declarator(node: Node) -> str:
    base, sizes = node.parts[0], ""
    while base.kind == "array":
        base, sizes = base.parts[0], f"{sizes}[{expression(base.parts[1])}]"
    value = f" = {expression(node.parts[1])}" if node.parts[1:] else ""
    return f"{_type(base)} {'&' * (node.kind == 'reference')}{node.text}{sizes}{value}"


def parameters(nodes: Sequence[Node]) -> str:
    return ", ".join(map(_declarator, nodes))


def _is_expressions(node: Node) -> bool:
    """The parser makes a block of `a, b;`, so a block of expressions alone needs no braces."""
    return node.kind == "block" and all(part.kind not in _STATEMENTS for part in node.parts)


_STATEMENTS = frozenset(
    ("block", "if", "while", "do", "for", "each", "return", "assert", "variable", "typedef")
)


def statement(node: Node) -> str:
    """A statement or a declaration, on one line."""
    kind, _, parts, text = node
    match kind:
        case "variable" | "typedef":
            return f"{'typedef ' * (kind == 'typedef')}{_declarator(node)};"
        case "function":
            return f"{_type(parts[0])} {text}({parameters(parts[2:])}) {_braced(parts[1].parts)}"
        case "instance":
            own = f"({parameters(parts[1:])})" if parts[1:] else ""
            return f"{text}{own} = {expression(parts[0])};"
        case "system":
            return f"system {expressions(parts)};"
        case "block":
            return f"{expressions(parts)};" if _is_expressions(node) else _braced(parts)
        case "if":
            return _branches(parts)
        case "while":
            return f"while ({expression(parts[0])}) {statement(parts[1])}"
        case "do":
            return f"do {statement(parts[1])} while ({expression(parts[0])});"
        case "each":
            return f"for ({binding(node)}) {statement(parts[1])}"
        case "for":
            start, test, step, body = parts
            head = f"{_start(start)} {expression(test)}; {expressions(step.parts)}"
            return f"for ({head}) {statement(body)}"
        case "return" | "assert":
            return f"{kind} {expressions(parts)}".rstrip() + ";"
    return f"{expression(node)};"


def _braced(parts: Iterable[Node]) -> str:
    return " ".join(("{", *map(statement, parts), "}"))


def _start(block: Node) -> str:
    """A `for` declares its variables in one declaration."""
    first, *others = block.parts or (block,)
    later = (_declarator(each).partition(f" {each.text}") for each in others)
    return statement(first)[:-1] + "".join(f",{name}{rest}" for _, name, rest in later) + ";"


def _branches(parts: Sequence[Node]) -> str:
    arms = []
    for place in range(0, len(parts), 2):
        *test, body = parts[place : place + 2]
        # Braces keep an `else` from an inner `if`.
        is_open = place + 2 < len(parts) and body.kind in ("if", "while", "for", "each")
        text = _braced([body]) if is_open else statement(body)
        arms.append(f"if ({expression(test[0])}) {text}" if test else text)
    return " else ".join(arms)
