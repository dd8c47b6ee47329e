"""Z3 as an oracle. It is fed text, which is many times faster than building z3py objects."""

import z3

from oracles.smt.interpreter import Interpreter
from oracles.smt.oracle import SmtOracle


class Z3Backend(Interpreter):
    checks_per_start = 5000

    def _start(self, logic: str) -> None:
        self._context = z3.Context()
        self._run(f"(set-logic {logic})")

    def _run(self, commands: str) -> str:
        reply: str = z3.Z3_eval_smtlib2_string(self._context.ref(), commands)
        return reply

    def _set_limit(self, milliseconds: int) -> None:
        # The command also sets the limit of every later Z3 solver in the process, so undo that.
        shared = z3.get_param("timeout")
        self._run(f"(set-option :timeout {milliseconds})")
        z3.set_param("timeout", shared)


class Z3Oracle(SmtOracle):
    def __init__(self) -> None:
        super().__init__(Z3Backend)
