"""What the SMT oracles ask of a solver. A backend is one long-lived solver fed SMT-LIB text."""

from collections.abc import Sequence
from contextlib import AbstractContextManager
from typing import Literal, Protocol

from tropcheck.problems.rows import Number

Verdict = Literal["sat", "unsat", "unknown"]


class Backend(Protocol):
    def scope(self) -> AbstractContextManager[None]:
        """Push, and pop on the way out: what was added inside is forgotten. Scopes nest."""

    def add(self, text: str) -> None:
        """Run `declare-const`, `define-fun` and `assert` commands, inside a scope.

        The text is strict SMT-LIB over Bool, Int and Real: `(- 1)`, `(/ 1.0 2.0)`, `to_real`.
        Text that the solver refuses is a fault of ours, and raises.
        """

    def check(self, seconds: float | None = None) -> Verdict:
        """Decide the assertions. With no time left (`seconds <= 0`) it is `unknown` at once.

        After one `unknown`, every check may be `unknown` until the outermost scope ends.
        """

    def values(self, terms: Sequence[str]) -> list[bool | Number]:
        """The exact value of each term in the model, right after a check that said `sat`."""
