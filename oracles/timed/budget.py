"""A budget that can tell a solver how long it may take."""

from time import monotonic

from tropcheck.problems.budget import Budget


class SolverBudget(Budget):
    def seconds_left(self) -> float | None:
        self.spend(1)
        return None if self._deadline is None else self._deadline - monotonic()
