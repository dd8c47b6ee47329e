"""Networks of timed automata, small enough for a region graph and free of run-time errors."""

from dataclasses import replace

from tropcheck.families import Keys
from tropcheck.families.automata.generators.clocks import Clocks
from tropcheck.families.automata.generators.counterexamples import diamond, drifting_pair
from tropcheck.families.automata.generators.critical_steps import (
    CRITICAL_STEPS,
    UPPAAL_STEPS,
    CriticalStep,
)
from tropcheck.families.automata.generators.integers import Integers
from tropcheck.families.automata.generators.lone_tests import add_decoy, age_a_clock
from tropcheck.families.automata.generators.magnitudes import enlarged
from tropcheck.families.automata.generators.planted_runs import PlantedRun
from tropcheck.families.automata.generators.predicates import CRITICAL_PREDICATES, query_for
from tropcheck.families.automata.generators.rarity import seldom
from tropcheck.families.automata.syntax import rewrite
from tropcheck.families.dice import Dice
from tropcheck.problems.automata import Location, Network

# The greatest constant for each number of clocks, which keeps the region graph small.
_TOPS = {1: (2, 3, 5, 9), 2: (1, 2, 3, 4), 3: (1, 2, 2), 4: (3, 8, 20), 5: (3, 8, 20)}


def _wander(run: PlantedRun) -> None:
    dice = run.dice
    forks, loops = dice.pick((0.0, 0.3, 0.6)), dice.pick((0.0, 0.0, 0.4))
    for _ in range(min(dice.between(0, 9 if dice.large else 4), dice.max_rows - 1)):
        if dice.chance(forks):
            run.fork()
        else:
            run.step()
        if dice.chance(loops):
            run.loop()


def _grown(dice: Dice, critical: CriticalStep, uppaal: bool) -> PlantedRun:
    """A planted run, up to and with its critical step."""
    count = dice.between(4, 5) if dice.large else dice.pick((1, 2, 2, 2, 2, 3, 3))
    count = max(min(count, dice.max_vars), critical.clocks)
    processes = dice.pick((1, 1, 2, 2, 2, 3) if count != 3 else (1, 1, 2))
    counting = critical.integers or dice.chance(0.45 if uppaal else 0.3)
    integers = Integers(dice, uppaal) if counting else None
    clocks = Clocks(dice, count, dice.pick(_TOPS[count]), integers)
    clocks.diagonals *= critical.diagonals
    run = PlantedRun(clocks, max(processes, critical.processes), uppaal)
    if count > 1 and dice.chance(0.3):
        age_a_clock(run)
    else:
        _wander(run)
    critical.add_to(run)
    return run


def _finished(run: PlantedRun) -> tuple[Network, tuple[str, ...]]:
    for _ in range(run.dice.pick((0, 0, 1, 1, 2, 3))):
        if run.clocks.watched and run.dice.chance(0.8):
            add_decoy(run)
        else:
            run.stray_edge()
    return run.finish()


def _with_options(dice: Dice, keys: Keys) -> Keys:
    keys = enlarged(dice, keys) if seldom(dice, 0.12) else keys
    return keys | {"merge": dice.pick((None, "auto", "none", "none", "always", "always"))}


def reach(dice: Dice) -> Keys:
    """A network that TChecker's format can say, without clock copies, and its labels."""
    # A planted miss is sometimes reached another way, so more misses than hits are planted.
    dice.verdict = dice.verdict and dice.chance(0.8)
    if (draw := dice.random()) < 0.09:
        model, labels = (drifting_pair if draw < 0.04 else diamond)(dice)
    else:
        run = _grown(dice, dice.pick(CRITICAL_STEPS), uppaal=False)
        if dice.chance(0.2):
            run.step()
        model, labels = _finished(run)
    return _with_options(dice, {"model": model, "labels": labels})


def _unlabelled(node: object) -> object:
    return replace(node, labels=()) if isinstance(node, Location) else node


def query(dice: Dice) -> Keys:
    """A UPPAAL program, or a network that is drawn directly."""
    if dice.restrictions.programs or (dice.chance(0.4) and not dice.large):
        from tropcheck.families.uppaal.programs import program

        return program(dice)
    return network_query(dice)


def network_query(dice: Dice) -> Keys:
    """A network with what UPPAAL adds, and a query. Either a step or the predicate is critical."""
    dice.verdict = dice.verdict and dice.chance(0.8)
    if dice.chance(0.5):
        steps = UPPAAL_STEPS if dice.chance(0.65) else CRITICAL_STEPS
        run, conditions = _grown(dice, dice.pick(steps), uppaal=True), []
    else:
        run = _grown(dice, CriticalStep(PlantedRun.step), uppaal=True)
        run.extra_labels, conditions = 1.0, dice.pick(CRITICAL_PREDICATES)(run)
    model, labels = _finished(run)
    asked = query_for(dice, model, labels, conditions)
    return _with_options(dice, {"model": rewrite(model, _unlabelled), "query": asked})
