"""UPPAAL programs that are small in states and rich in language.

Each *scene* plants one construct so that it decides the verdict, and gives the processes and a
condition on their states. Nothing here knows the verdict, so no generator shares the lowering's
faults: a condition holds about half of the time, and a misreading is likely to turn it round.
"""

import warnings
from collections.abc import Sequence
from itertools import pairwise

from tropcheck.families import Keys
from tropcheck.families.dice import Dice
from tropcheck.families.uppaal.code import Code
from tropcheck.families.uppaal.functions import call
from tropcheck.formats.uppaal import parse_document, printer
from tropcheck.formats.uppaal.query_texts import parse_query
from tropcheck.formats.uppaal.writer import format_xta
from tropcheck.lowering import UppaalModel
from tropcheck.problems import automata as ta
from tropcheck.problems.errors import InputError
from tropcheck.problems.originals import Original

Scene = tuple[str, str]


def _process(head: str, edges: Sequence[str], marks: str = "", local: str = "", **at: str) -> str:
    """A chain from `a` on, but for edges that name their ends. `at` has the invariants."""
    names = "abcd"[: 1 + sum("->" not in edge for edge in edges)]
    states = ", ".join(f"{name} {{ {at[name]} }}" if at.get(name) else name for name in names)
    links = (f"{name} -> {after}" for name, after in pairwise(names))
    trans = ", ".join(edge if "->" in edge else f"{next(links)} {{ {edge} }}" for edge in edges)
    return f"process {head} {{ {local} state {states}; {marks} init a; trans {trans}; }}"


def _data(code: Code) -> Scene:
    """Updates, and a test of their result in a guard or in the query."""
    dice = code.dice
    if dice.chance(0.5):
        effects = code.result(code.call({}, pure=False))
    else:
        effects = ", ".join(code.effect({}, dice.between(2, 3)) for _ in range(dice.between(1, 2)))
    edges = [f"assign {effects};"]
    if dice.chance(0.1):
        edges.append(f"a -> a {{ guard {code.constant(0)}; assign {code.variable({})} = 1 / 0; }}")
    if dice.chance(0.5):
        return f"{_process('P()', edges)} system P;", f"P.b && {code.fingerprint()}"
    return f"{_process('P()', [*edges, f'guard {code.fingerprint()};'])} system P;", "P.c"


def _operators(code: Code) -> Scene:
    """Many operators side by side, so that none hides what another gives."""
    terms = (code.operation({}, lambda: code.value({}, 0)) for _ in range(code.dice.between(4, 9)))
    update = code.result(" + ".join(terms))
    return f"{_process('P()', [f'assign {update};'])} system P;", f"P.b && {code.fingerprint()}"


def _test(code: Code) -> Scene:
    """A condition that stands alone, where it is folded as far as it can be."""
    condition = code.condition({}, code.dice.between(1, 3))
    if code.dice.chance(0.3):
        return f"{_process('P()', [''])} system P;", f"P.b && {condition}"
    return f"{_process('P()', [f'guard {condition};'])} system P;", "P.b"


def _select(code: Code) -> Scene:
    name, bounds, scope = code.binder({})
    target, dice = code.declare("u", "int @ = 9;"), code.dice
    guard = f"guard {code.condition(scope, 0)};" * dice.chance(0.5)
    edges = [f"select {name} : {bounds}; {guard} assign {target} = {name};"]
    if dice.chance(0.3):
        edges.append(f"assign {target} += {code.value({}, 0)} & 1;")
    goal = f"P.{'abc'[len(edges)]} && {target} == {dice.between(0, 1)}"
    return f"{_process('P()', edges)} system P;", goal


def _parameters(code: Code) -> Scene:
    """A template changes its parameter, which is its own unless it is a reference."""
    dice, sign = code.dice, code.dice.pick(("&", "&", "&", ""))
    match dice.between(0, 5) if sign else 2:
        case 0:
            formal, cell, actual = "int &p[2]", "p[id]", code.array()
        case 1:
            formal, cell, actual = f"{code.record_type()} &p", "p.n[id]", code.record()
        case 2 if not sign:
            formal, cell, actual = "int p", "p", code.constant(dice.between(0, 3))
        case _:
            formal, cell = "int &p", "p"
            actual = code.variable({}) if dice.chance(0.7) else f"{code.array()}[1]"
    local = f"int {code.variable({})} = id + 1;" if dice.chance(0.2) else ""
    step = f"assign {cell} += 1 + id + ({code.value({'id': False}, 0)} & 1);"
    template = _process(f"P(const int[0, 1] id, {formal})", [step], local=local)
    own = [] if sign else ["Q(1).p"]
    if dice.chance(0.4):
        system = f"Q = P({code.constant(1)}, {actual}); system Q;"
        return f"{template} {system}", f"Q.b && {code.fingerprint(*(['Q.p'] if own else []))}"
    system = f"Q(const int[0, 1] j) = P({dice.pick(('j', '1 - j'))}, {actual}); system Q;"
    done = dice.pick(("Q(1).b && Q(0).a", "(forall (j : int[0, 1]) Q(j).b)"))
    return f"{template} {system}", f"{done} && {code.fingerprint(*own)}"


def _urgency(code: Code) -> Scene:
    """Time passes at `b` unless the location, or a channel that leaves it, is urgent."""
    dice, clock = code.dice, code.declare("x", "clock @;")
    goal = f"P.b && {clock} {'>= 1' if dice.restrictions.closed or dice.chance(0.5) else '> 0'}"
    if dice.chance(0.5):
        marks = dice.pick(("urgent b;", "urgent b;", "urgent b;", "commit b;", "urgent a;", ""))
        return f"{_process('P()', [f'assign {clock} = 0;', ''], marks)} system P;", goal
    prefix = dice.pick(("urgent", "urgent", "urgent", "urgent broadcast", ""))
    channel = code.declare("c", f"{prefix} chan @;")
    guard = f"guard {code.condition({}, 0)};" * dice.chance(0.3)
    sender = _process("P()", [f"assign {clock} = 0;", f"sync {channel}!;"])
    return f"{sender} {_process('Q()', [f'{guard} sync {channel}?;'])} system P, Q;", goal


def _commitment(code: Code) -> Scene:
    """Q sees the flag only if it can move while P is at `b`."""
    dice, flag = code.dice, code.declare("u", "int @;")
    marks = dice.pick(("commit b;", "commit b;", "commit b;", "urgent b;", ""))
    setter = _process("P()", [f"assign {flag} = 1;", f"assign {flag} = 0;"], marks)
    watcher = _process("Q()", [f"guard {flag} == 1;"], "commit a;" * dice.chance(0.1))
    return f"{setter} {watcher} system {', '.join(dice.shuffled('PQ'))};", "Q.b"


def _channels(code: Code) -> Scene:
    """Each party leaves its digit in a number, which so tells who took part, and in what order."""
    dice, trace = code.dice, code.declare("u", "int @;")
    prefix, by_reference = dice.pick(("", "broadcast")), dice.chance(0.3)
    channel = code.declare("c", f"{prefix} chan @[2];")
    name, scope = "d" if by_reference else channel, {"id": False}
    cell = dice.pick(("0", "0", "id - 1", code.index(scope)))
    guard = f"guard {code.condition(scope, 0)};" * dice.chance(0.4)
    hear = f"{guard} sync {name}[{cell}]?; assign {trace} = 4 * {trace} + id;"
    # UPPAAL stops where a broadcast breaks a receiver's invariant.
    may_break = dice.chance(0.2) and not (prefix and code.portable)
    invariant = f"{trace} != {dice.pick((13, 14, 54))}" * may_break
    formal = f"const int[1, 2] id{f', {prefix} chan &d[2]' * by_reference}"
    receiver = _process(f"R({formal})", [hear], b=invariant)
    select = dice.chance(0.3)
    send = f"sync {channel}[{'j' if select else dice.pick('0001')}]!; assign {trace} = 3;"
    sender = _process("P()", ["select j : int[0, 1]; " * select + send])
    system = "Q(const int[1, 2] j) = R(j" + f", {channel}" * by_reference + ");"
    system += f" system {', '.join(dice.shuffled('PQ'))};"
    wanted = dice.pick((3, 13, 14, 54, 54, 54, 57) if prefix else (3, 7, 13, 13, 14, 54))
    return f"{sender} {receiver} {system}", f"P.b && {trace} == {wanted}"


def _timing(code: Code) -> Scene:
    """An invariant and a guard meet at one constant, under conditions that fold for each id."""
    dice, limit, scope = code.dice, code.dice.between(1, 3), {"id": False}
    clocks = code.declare("x", "clock @[2];")
    formal, local, system = "const int[0, 1] id", "", "system P;"
    clock, process = f"{clocks}[{dice.pick(('id', '1 - id', '0'))}]", f"P({dice.between(0, 1)})"
    if dice.chance(0.3):
        start = "" if code.portable or limit == 1 or dice.chance(0.6) else " = 1"
        clock, local = "y", f"clock y{start};"
    elif dice.chance(0.3):
        formal, system = (
            f"{formal}, clock &y",
            f"Q = P({dice.between(0, 1)}, {clocks}[1]); system Q;",
        )
        clock, process = "y", "Q"

    def bound(signs: Sequence[str], value: int, left: str = clock) -> str:
        sign = dice.pick(signs[:1] if dice.restrictions.closed else signs)
        right = f"{code.constant(value)}{dice.pick(('', '', ' + id', ' + id * 0'))}"
        turned = sign.translate(str.maketrans("<>", "><"))
        return f"({left} {sign} {right})" if dice.chance(0.5) else f"({right} {turned} {left})"

    def conditioned(atom: str, forms: Sequence[str]) -> str:
        fixed, open_ = f"(id {dice.pick(('==', '!='))} 0)", code.condition(scope, 0)
        return dice.pick(forms).format(atom, fixed, open_, dice.pick((fixed, open_)))

    forms = ("{0}", "{0}", "{0} && {3}", "{3} imply {0}", "{0} || {3}", "({0} && {2}) || {1}")
    invariant = conditioned(bound(("<=", "<"), limit), (*forms[:2], forms[3]))
    if dice.chance(0.2):
        invariant = f"forall (j : int[0, 1]) {bound(('<=', '<'), limit, f'{clocks}[j]')}"
    lower = bound((">=", ">", "=="), limit + dice.pick((0, 0, 0, 1)))
    edges = [f"guard {conditioned(lower, forms)};"]
    if dice.chance(0.3) and not dice.restrictions.no_diagonals:
        edges[0] += f" assign {clocks}[0] = {code.constant(dice.between(0, 1))};"
        edges.append(
            f"guard {bound(('>=', '>', '<=', '=='), limit, f'{clocks}[1] - {clocks}[0]')};"
        )
    goal = f"{process}.{'abc'[len(edges)]}"
    goal = dice.pick((goal, goal, goal, f"{process}.a && deadlock", f"{goal} && {clocks}[0] <= 1"))
    return f"{_process(f'P({formal})', edges, local=local, a=invariant)} {system}", goal


_SCENES = (
    *(_data, _operators) * 7,
    *(_parameters, _timing, _urgency) * 4,
    *(_test, _channels) * 3,
    *(_commitment,) * 2,
    _select,
)


def program_text(dice: Dice, portable: bool) -> tuple[str, str]:
    """A model and a query, with every bracket."""
    code = Code(dice, portable, call)
    processes, goal = dice.pick(_SCENES)(code)
    if dice.chance(0.03):
        processes = f"{_process('Unused()', ['guard 1 / 0;'])} {processes}"
    query = f"E<> {goal}" if dice.chance(0.6) else f"A[] not ({goal})"
    return "\n".join((*code.declarations, processes)), query


def program(dice: Dice) -> Keys:
    """The keys of a case, which keeps the program's text, with few brackets."""
    text, query = program_text(dice, portable=dice.restrictions.programs == "portable")
    quantifier, predicate, _ = parse_query(query)
    text, query = format_xta(parse_document(text)), f"{quantifier} {printer.expression(predicate)}"
    try:
        with warnings.catch_warnings(action="ignore"):
            case = UppaalModel(text).case("", query)
    except InputError as error:
        # To refuse a valid program is a fault, so this stands in for it and makes the engine err.
        refusal = ta.InRange(0, 1, 1, f"the number of networks ({error})")
        idle = ta.Network("refused", (ta.Process("P", (ta.Location("a", initial=True),)),))
        keys = {"model": idle, "query": ta.Query(quantifier, refusal, query)}
        return keys | {"original": Original("uppaal", text, dict(keys))}
    return {"model": case.model, "query": case.query, "original": case.original}
