"""Seeded cases of every kind, aimed at where this mathematics breaks."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache
from random import Random

from tropcheck.families import family_of
from tropcheck.families.dice import Dice
from tropcheck.families.restrictions import UNRESTRICTED, Restrictions
from tropcheck.problems.cases import Case
from tropcheck.problems.errors import InputError
from tropcheck.problems.kinds import KINDS

_ATTEMPTS = 5000


@cache
def _lottery(kinds: tuple[str, ...], evenly: bool) -> tuple[str, ...]:
    for kind in kinds or ("",):
        if kind not in KINDS:
            raise InputError(f"no kind is named {kind!r}; there are {', '.join(KINDS)}")
    if evenly:
        return kinds
    return tuple(kind for kind in kinds for _ in range(family_of(kind).generators[kind][1]))


def generate(
    seed: int,
    index: int,
    kinds: Sequence[str],
    restrictions: Restrictions = UNRESTRICTED,
    evenly: bool = False,
) -> Case:
    """Case number `index` of a campaign. The first indices go through the kinds in turn.

    `kinds` only decides the kind, so a case's id and the restrictions reproduce it. Kinds get
    their usual shares, or equal ones if `evenly`.
    """
    random = stream(seed, index)
    lottery, draw = _lottery(tuple(kinds), evenly), random()
    kind = kinds[index] if 0 <= index < len(kinds) else lottery[int(draw * len(lottery))]
    # Drawn once, so that the drafts which the restrictions refuse do not tilt the verdicts.
    verdict = random() < 0.5
    name = f"{kind}-{seed}-{index}"
    if restrictions.logic:
        return _script(name, kind, random, restrictions, verdict)
    return _drawn(name, kind, random, restrictions, verdict)


def stream(seed: int, index: int) -> Callable[[], float]:
    """The random numbers of one case."""
    return Random(((2 * abs(seed) + (seed < 0)) << 64) + index).random


def _script(
    name: str, kind: str, random: Callable[[], float], wanted: Restrictions, verdict: bool
) -> Case:
    """The case is read from its script, and keeps it, so a finding keeps the spelling.

    On the integers the bounds are drawn closed, and spelt strictly with a constant one greater.
    """
    from tropcheck.encodings.differences import difference_script
    from tropcheck.formats.smtlib_reader import script_case

    assert wanted.logic is not None
    drawn = replace(wanted, finite=True, zones=wanted.zones or random() < 0.5)
    drawn = replace(drawn, closed=True, integer=True) if wanted.logic == "QF_IDL" else drawn
    case = _drawn(name, kind, random, drawn, verdict)
    return script_case(name, kind, difference_script(case, wanted.logic, random, wanted.closed))


def _drawn(
    name: str, kind: str, random: Callable[[], float], restrictions: Restrictions, verdict: bool
) -> Case:
    for _ in range(_ATTEMPTS):
        keys = family_of(kind).generators[kind][0](Dice(random, restrictions, verdict))
        case = Case(name, kind, **keys)
        if restrictions.admits(case) and not KINDS[kind].flaw(case):
            return case
    raise InputError(f"the restrictions leave no room for a case of kind {kind}")
