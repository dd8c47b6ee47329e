"""The cases of `fuzz --around`: first the user's files as they are, and then mutants of them."""

import json
import warnings
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from tropcheck.families import family_of
from tropcheck.families.dice import Dice
from tropcheck.families.files import mutations
from tropcheck.families.files.network_mutations import mutate_network, with_target
from tropcheck.families.files.questions import asking, can_ask
from tropcheck.families.files.texts import reread
from tropcheck.families.generation import stream
from tropcheck.families.restrictions import Restrictions
from tropcheck.families.uppaal.mutations import mutate
from tropcheck.formats.case_rules import flaw_of
from tropcheck.formats.cases import case_from_json
from tropcheck.formats.smtlib_reader import script_case
from tropcheck.problems.cases import Case, text_of
from tropcheck.problems.errors import InputError
from tropcheck.problems.kinds.matrices import OPERATIONS

_ATTEMPTS = 200


def usual_kinds(case: Case) -> list[str]:
    """What a campaign asks of the case's mutants, unless the user names the kinds."""
    usual = OPERATIONS if case.kind == "rank" else ("empty", "support", "implies")
    return [kind for kind in dict.fromkeys((case.kind, *usual)) if can_ask(kind, case)]


class Seeds:
    """The cases to mutate."""

    def __init__(self, lines: Sequence[str]) -> None:
        with warnings.catch_warnings(action="ignore"):  # The command gave them as it read each.
            self._cases = [case_from_json(json.loads(line)) for line in lines]

    def mutant(
        self, seed: int, index: int, kinds: Sequence[str], restrictions: Restrictions
    ) -> Case:
        """Case number `index` of a campaign."""
        random = stream(seed, index)
        verdict, is_first = random() < 0.5, index < len(self._cases)
        for _ in range(_ATTEMPTS):
            dice = Dice(random, restrictions, verdict)
            base = self._cases[index] if is_first else dice.pick(self._cases)
            askable = [kind for kind in kinds if can_ask(kind, base)]
            kind = base.kind if is_first and base.kind in askable else dice.pick(askable or [""])
            case = kind and (_unchanged if is_first else _mutated)(dice, base, kind)
            if case and _is_admitted(case, restrictions):
                return replace(case, id=f"{kind}-{seed}-{index}")
            is_first = False
        raise InputError(
            f"no mutant of the files is a valid {' or '.join(kinds)} case within the restrictions"
        )


def _is_admitted(case: Case, restrictions: Restrictions) -> bool:
    if text_of(case, "smtlib"):
        return True  # Its rows are not what a solver reads.
    is_valid = not flaw_of(case) and family_of(case.kind).is_valid(case)
    return is_valid and restrictions.admits(case)


def _unchanged(dice: Dice, base: Case, kind: str) -> Case | None:
    return with_target(dice, base) if base.model else asking(kind, base, dice)


def _mutated(dice: Dice, base: Case, kind: str) -> Case | None:
    if text_of(base, "smtlib") and kind in ("empty", "implies"):
        with suppress(InputError):
            changed = script_case(base.id, "empty", mutations.mutate_script(dice, base, kind))
            return script_case(base.id, kind, mutations.with_question(dice, changed, kind))
        return None
    if text_of(base, "uppaal"):
        return reread(base, mutate(dice, base))
    if base.model:
        return mutate_network(dice, base)
    if base.maximiser:
        return mutations.mutate_game(dice, base)
    if base.a:
        return asking(kind, mutations.mutate_matrix(dice, base), dice)
    return asking(kind, mutations.mutate_rows(dice, base, kind), dice)
