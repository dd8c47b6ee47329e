"""An abstract interpreter for a part of Python, on integers, with polyhedra for its states.

It proves assertions about maxima, which no zone can express. Run it with no arguments.
"""

import ast

from tropcheck import Polyhedron

COUNTING = """
i = 0
while i < n:
    i = i + 1
assert i == max(n, 0)
"""
SORTING = """
a, b, c, d = w, x, y, z
if a > b: a, b = b, a
if c > d: c, d = d, c
if a > c: a, c = c, a
if b > d: b, d = d, b
if b > c: b, c = c, b
assert d == max(w, x, y, z)
"""
# Where each test holds, and where it fails. Between integers, a < b is a + 1 <= b.
GUARDS = {ast.Lt: ("{} + 1 <= {}", "{} >= {}"), ast.Gt: ("{} >= {} + 1", "{} <= {}")}


def branches(state: Polyhedron, test: ast.expr) -> list[Polyhedron]:
    assert isinstance(test, ast.Compare) and len(test.ops) == 1
    sides = [ast.unparse(side) for side in (test.left, *test.comparators)]
    return [state & Polyhedron.parse(row.format(*sides)) for row in GUARDS[type(test.ops[0])]]


def run(state: Polyhedron, statements: list[ast.stmt]) -> Polyhedron:
    """A set that holds every state which the statements can lead to."""
    for statement in statements:
        match statement:
            case ast.Assign([target], value):
                parts = (map(ast.unparse, getattr(e, "elts", [e])) for e in (target, value))
                state = state.assign(dict(zip(*parts, strict=True)))
            case ast.If(test, body, otherwise):
                holds, fails = branches(state, test)
                state = run(holds, body).hull(run(fails, otherwise))
            case ast.While(test, body, []):
                while not (after := run(branches(state, test)[0], body)) <= state:
                    state = state.widen(after)
                state = branches(state, test)[1]
            case ast.Assert(test):
                claim = ast.unparse(test)
                print("proved:" if state.implies(claim) else "not proved:", claim)
            case _:
                raise SyntaxError(f"line {statement.lineno} is outside this little language")
    return state


def analyse(program: str) -> None:
    tree = ast.parse(program)
    names = {node.id for node in ast.walk(tree) if isinstance(node, ast.Name)} - {"max"}
    run(Polyhedron.parse(*(f"{name} > -inf" for name in sorted(names))), tree.body)


if __name__ == "__main__":
    analyse(COUNTING)
    analyse(SORTING)
