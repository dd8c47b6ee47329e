"""Random functions. Their references often stand for what they also name themselves."""

from collections.abc import Callable

from tropcheck.families.uppaal.code import Code, Scope

_MODES = ("int ", "const int ", "const int &", "const int &", "int &", "int &", "int &")


def call(code: Code, scope: Scope, pure: bool) -> str:
    """Declares a function, and gives a call. A pure one changes only what is its own."""
    dice, formal, actual, own = code.dice, [], [], {}
    for _ in range(dice.between(1, 2)):
        name = code.fresh("p")
        mode = dice.pick(_MODES[:3] if pure else _MODES)
        actual.append(_argument(code, scope, mode))
        formal.append(mode + name)
        own[name] = "const" not in mode
    local = dice.pick(code.globals) if code.globals and dice.chance(0.15) else code.fresh("t")
    first, inner = code.value(own, 0), {**own, local: True}
    if local in first:  # Whether a name in its own initialiser is the outer one is left open.
        first = code.number()

    def change(inside: Scope) -> str:
        names = [name for name in inner if inner[name] and inside[name]]
        if not pure and dice.chance(0.5):
            return f"{code.assignment(inside, 0, code.variable(inside))};"
        return f"{code.assignment(inside, 0, dice.pick(names))};" if names else ";"

    body = [_statement(code, inner, change) for _ in range(dice.between(1, 2))]
    if not pure and dice.chance(0.5):
        body.insert(0, f"{code.variable(dict.fromkeys(inner, False))}++;")
    if mode == "int &" and dice.chance(0.6):
        body.insert(0, f"{name} += {dice.between(1, 2)};")
    result = f"return ({local} + {dice.pick(list(own))}) % 16;"
    text = f"int @({', '.join(formal)}) {{ int {local} = {first}; {' '.join(body)} {result} }}"
    return f"{code.declare('f', text)}({', '.join(actual)})"


def _argument(code: Code, scope: Scope, mode: str) -> str:
    if "&" not in mode:
        return code.value(scope, 0)
    match code.dice.between(0, 6):
        case 0 | 1:
            return f"({code.condition(scope, 0)} ? {code.variable(scope)} : {code.place(scope)})"
        case 2 | 3:
            return f"{code.array()}[{code.variable(scope)} & 1]"
        case 4 if "const" in mode:
            return f"({code.value(scope, 0)} + 1)"
    return code.place(scope)


def _statement(code: Code, scope: Scope, change: Callable[[Scope], str]) -> str:
    dice, turns, form = code.dice, code.dice.pick((0, 0, 2, 3, 3)), code.dice.between(0, 8)
    k, bounds, _ = code.binder(scope) if form == 0 else (code.fresh("k"), "", scope)
    body = change({**scope, k: False} if form < 4 else scope)
    if form < 4 and dice.chance(0.6):
        body = f"{{ if ({k} {dice.pick(('>=', '<=', '!='))} 1) return {k} + 5; {body} }}"
    match form:
        case 0:
            return f"for ({k} : {bounds}) {body}"
        case 1:
            return f"{{ int {k}; for ({k} = 0; {k} < {turns}; {k}++) {body} }}"
        case 2:
            return f"{{ int {k} = {turns}; while ({k}-- > 0) {body} }}"
        case 3:
            return f"{{ int {k} = 0; do {body} while (++{k} < {turns}); }}"
        case 4 | 5:
            otherwise = dice.pick((change(scope), f"return {code.number()};"))
            return f"if ({code.condition(scope, 0)}) {body} else {otherwise}"
        case 6:
            return f"if ({code.constant(0)}) {{ int[0, 1] z = 2; return 1 / z; }} else {body}"
    return body
