"""Mean payoff games. This package knows nothing of polyhedra."""
