"""Emptiness, support and implication on rows, each with the evidence for its verdict."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from tropcheck.polyhedra.emptiness.game import Game, Played, game_of, play, point_of, split_value
from tropcheck.polyhedra.redundancy.removal import is_included
from tropcheck.polyhedra.rows.atoms import CONSTANT, Atoms, term_fails
from tropcheck.polyhedra.rows.space import Space
from tropcheck.problems.answers import Answer
from tropcheck.problems.budget import Budget
from tropcheck.problems.evidence import MinChoice, Proof
from tropcheck.problems.rows import System


class Premises(NamedTuple):
    """A system as a game, and the row that each option came from."""

    space: Space
    game: Game
    origins: list[int]


def staged(space: Space, spacing: int, moves: Iterable[tuple[int, int, int, int]]) -> Proof:
    """From each column, its stage, row and value. Those that only sank, of stage 0, go last."""
    stages = defaultdict(list)
    for column, stage, row, value in moves:
        potential = space.number(split_value(value, spacing)[0])
        stages[stage].append(MinChoice(space.names[column], row, potential))
    return tuple(tuple(stages[stage]) for stage in sorted(stages, key=lambda s: (not s, s)))


def _proof(premises: Premises, outcome: Played, lost: Iterable[int]) -> Proof:
    """Min's strategy on the lost columns and on all that play can reach from them (Remark 26)."""
    space, origins, options = premises.space, premises.origins, premises.game.options
    pending = list(lost)
    needed = set(pending)
    for column in pending:
        atom = outcome.choice[column]
        for target in options.targets[options.starts[atom] : options.starts[atom + 1]]:
            if target not in needed:
                needed.add(target)
                pending.append(target)
    value, choice, stage, spacing = outcome
    # The column of a wide row only relays that row's terms.
    cited = sorted(column for column in needed if column < space.size)
    return staged(space, spacing, ((c, stage[c], origins[choice[c]], value[c]) for c in cited))


def premises_of(variables: Sequence[str], system: System, budget: Budget) -> Premises:
    """The system, ready for `emptiness_of` and `support_of`."""
    space = Space(variables, system, budget=budget)
    atoms, origins = space.encode_for_game(system)
    return Premises(space, game_of(atoms), origins)


def decide_empty(variables: Sequence[str], system: System, budget: Budget) -> Answer:
    """The `emptiness_of` a system of rows."""
    return emptiness_of(premises_of(variables, system, budget), budget)


def decide_support(variables: Sequence[str], system: System, budget: Budget) -> Answer:
    """The `support_of` a system of rows."""
    return support_of(premises_of(variables, system, budget), budget)


def emptiness_of(premises: Premises, budget: Budget) -> Answer:
    """The verdict, with a point or a proof (Proposition 29)."""
    space, outcome = premises.space, play(premises.game, budget)
    if outcome.stage[CONSTANT]:
        return Answer(None, empty=True, certificate=(_proof(premises, outcome, [CONSTANT]),))
    return Answer(None, empty=False, witness=space.point(point_of(outcome)))


def cited_rows(emptiness: Answer) -> list[int]:
    """The rows that a proof of emptiness rests on. They have no common point."""
    assert isinstance(emptiness.certificate, tuple)
    return sorted({move.row for stage in emptiness.certificate[0] for move in stage})


def support_of(premises: Premises, budget: Budget) -> Answer:
    """The variables that can be finite, with a point that shows it and a proof for the others."""
    space, outcome = premises.space, play(premises.game, budget)
    if outcome.stage[CONSTANT]:
        return Answer(None, support=(), certificate=(_proof(premises, outcome, [CONSTANT]),))
    witness = space.point(point_of(outcome))
    lost = (column for column in range(space.size) if outcome.stage[column])
    return Answer(
        None,
        support=tuple(name for name, value in witness.items() if value is not None),
        witness=witness,
        certificate=(_proof(premises, outcome, lost),),
    )


def is_implied(variables: Sequence[str], system: System, goal: System, budget: Budget) -> bool:
    """The verdict of `decide_implies` alone, which is much cheaper for a goal of many rows."""
    space = Space(variables, system, goal, budget=budget)
    return is_included(space.encode_for_game(system)[0], space.encode(goal), budget)


def decide_implies(
    variables: Sequence[str], system: System, goal: System, budget: Budget
) -> Answer:
    """Proposition 19: a goal row fails where a left term is finite and above each right term."""
    space = Space(variables, system, goal, budget=budget)
    atoms, origins = space.encode_for_game(system)
    proofs = []
    for left, right in goal:
        for term in left:
            head = space.column[term.variable]
            failure = Atoms(atoms.size)
            failure_origins = [
                row
                for row, (column, code) in enumerate(space.terms(right, term.offset), len(system))
                if failure.add(*term_fails(head, column, code))
            ]
            both = Premises(space, game_of(atoms + failure), origins + failure_origins)
            outcome = play(both.game, budget)
            lost = [column for column in (head, CONSTANT) if outcome.stage[column]]
            if not lost:
                return Answer(None, implies=False, witness=space.point(point_of(outcome)))
            proofs.append(_proof(both, outcome, lost[:1]))
    return Answer(None, implies=True, certificate=tuple(proofs))
