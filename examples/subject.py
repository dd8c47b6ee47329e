"""A small subject for tropcheck: it decides `empty` and `support` by backtracking.

    tropcheck fuzz --subject 'python examples/subject.py' --kinds empty,support

It reads the dense matrices, so it parses no row. With `--bug` it forgets that `- eps` makes a
comparison strict.
"""

import json
import sys
from fractions import Fraction
from math import lcm
from typing import Any

STRICT = "--bug" not in sys.argv

Edge = tuple[int, int, int]  # (i, j, w) says x[i] <= x[j] + w


def greatest_point(edges: list[Edge], width: int) -> dict[int, int]:
    """The finite coordinates of the greatest point below 0, by Bellman and Ford."""
    x = dict.fromkeys(range(width), 0)
    for passes in range(2 * width + 1):
        before = x.copy()
        for i, j, w in edges:
            if i in x and (j not in x or x[i] > x[j] + w):
                if j in x and passes < width:
                    x[i] = x[j] + w
                else:
                    del x[i]  # Still falling, so it reaches a negative cycle.
        if x == before:
            break
    return x


def finite_columns(matrices: dict[str, Any], width: int) -> set[int]:
    """The columns that are finite in some solution, with the constant as one more variable."""
    left, right, germ = matrices["left"], matrices["right"], matrices["germ"]
    entries = [Fraction(e) for line in left + right for e in line if "inf" not in e]
    # Once every number is a multiple of width + 1, subtracting 1 serves as eps.
    scale = lcm(*(entry.denominator for entry in entries)) * (width + 1)

    def terms(line: list[str]) -> list[tuple[int, int]]:
        return [(j, int(scale * Fraction(e))) for j, e in enumerate(line) if "inf" not in e]

    atoms = [
        (i, [(i, j, b - a - (STRICT and germs[j])) for j, b in terms(greater)], greater)
        for lesser, greater, germs in zip(left, right, germ, strict=True)
        for i, a in terms(lesser)
    ]
    found: set[int] = set()

    def search(edges: list[Edge]) -> None:
        """Takes an inequality that the point breaks, and tries each term as its maximum."""
        x = greatest_point(edges, width)
        broken = [
            choices or [(i, i, -1)]
            for i, choices, greater in atoms
            if i in x
            and not any(greater[j] == "inf" for j in x)
            and not any(j in x and x[i] <= x[j] + w for _, j, w in choices)
        ]
        if not broken:
            found.update(x)
        for edge in min(broken, key=len, default=[]):
            if width - 1 in x and not found.issuperset(x):
                search([*edges, edge])

    search([])
    return found


def answer(case: dict[str, Any]) -> dict[str, Any]:
    if case["kind"] not in ("empty", "support") or "matrices" not in case:
        return {"status": "unsupported", "reason": "only empty and support, with matrices"}
    names = case["vars"]
    if len(names) > 12:
        return {"status": "unknown", "reason": "too large for backtracking"}
    finite = finite_columns(case["matrices"]["system"], len(names) + 1)
    empty = len(names) not in finite
    if case["kind"] == "empty":
        return {"status": "ok", "empty": empty}
    support = [name for j, name in enumerate(names) if j in finite and not empty]
    return {"status": "ok", "support": support}


if __name__ == "__main__":
    for text in sys.stdin:
        case = json.loads(text)
        print(json.dumps({"id": case["id"], **answer(case)}), flush=True)
