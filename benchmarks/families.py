"""The seeded inputs."""

import random

from tropcheck import Case, Row, Term


def max_atoms(seed: int, size: int, rows: int, terms: int, weight: int) -> Case:
    """Rows `xi <= max(terms)` over distinct variables, 30% of the terms germs, and `0 <= x0`."""
    rng = random.Random(seed)
    names = tuple(f"x{index}" for index in range(size))
    system = [Row((Term(None),), (Term(names[0]),))]
    for _ in range(rows):
        head, *others = rng.sample(names, terms + 1)
        right = (Term(n, round(weight * rng.uniform(-1, 1)), rng.random() < 0.3) for n in others)
        system.append(Row((Term(head),), tuple(right)))
    return Case(seed, "empty", names, tuple(system))
