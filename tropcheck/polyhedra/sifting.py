"""Kernels that test atoms against the atoms kept so far: by residuation, then by a game.

Atoms come in *groups*, kept or dropped as one: the atoms of a row, or single atoms.
"""

from tropcheck.games.descent import STOP, Arena, Play, enrol, new_arena, new_play, play_round
from tropcheck.kernels import Array, kernel, zeros
from tropcheck.polyhedra.atoms import CONSTANT
from tropcheck.polyhedra.codes import ABSENT, INFINITE, at_most, germ_spacing, negated, weight_of

_END = -1


@kernel
def _is_dominated(
    arena: Arena, codes: Array, atom: int, rival: int, next_rival: Array, dense: Array
) -> tuple[bool, int]:
    """The weak criterion, and the steps it took. `rival` starts the list of atoms with this head.

    A combination of rows has the atom's one left term only if one of them has it with factor 0. So
    the paper's test comes to this: the residual of the atom's right side by a rival's is at least
    0. Any excess is made up by trivial rows.
    """
    starts, columns, active = arena.starts, arena.targets, arena.active
    for term in range(starts[atom], starts[atom + 1]):
        dense[columns[term]] = codes[term]
    steps, dominated = 1, False
    while rival != _END and not dominated:
        if active[rival]:
            term = starts[rival]
            while term < starts[rival + 1] and at_most(codes[term], dense[columns[term]]):
                term += 1
            dominated = term == starts[rival + 1]
        rival = next_rival[rival]
        steps += 1
    for term in range(starts[atom], starts[atom + 1]):
        dense[columns[term]] = ABSENT
    return dominated, steps


@kernel
def _is_implied(
    arena: Arena, play: Play, codes: Array, atom: int, enrolled: Array, count: int, far: int
) -> tuple[bool, int]:
    """The full criterion, and the steps it took.

    The atom fails at a point exactly when, with the point shifted so that the head is 0, each term
    stays below 0. Those bounds are the caps of a descent; the other columns get one so `far` up
    that no path to it matters. The atom is implied once the head sinks or the constant is lost.
    """
    value, choice, stage = play.value, play.choice, play.stage
    size, head = len(value), arena.owners[atom]
    for column in range(size):
        value[column], choice[column], stage[column] = far, STOP, 0
    value[head] = 0
    for term in range(arena.starts[atom], arena.starts[atom + 1]):
        if codes[term] == INFINITE:
            stage[arena.targets[term]] = 1
        else:
            value[arena.targets[term]] = weight_of(negated(codes[term]), germ_spacing(size))
    for position in range(count):
        play.queue[position] = enrolled[position]
    steps, queued, implied = size, count, stage[CONSTANT] != 0
    while queued and not implied:
        steps += queued
        queued = play_round(arena, play, queued, size)
        implied = value[head] < 0 or stage[head] != 0 or stage[CONSTANT] != 0
    return implied, steps


@kernel
def sift(
    size: int,
    heads: Array,
    starts: Array,
    columns: Array,
    codes: Array,
    groups: Array,
    kept: Array,
    order: Array,
    position: int,
    admissions: int,
    use_games: bool,
    stop_at_admission: bool,
    fuel: int,
) -> tuple[int, int]:
    """Go through the groups in `order` from `position`, updating `kept`, while the fuel lasts.

    The first `admissions` are candidates, kept unless they follow from the kept groups. The rest
    are dropped if they are kept and follow from the others. Either way the set of points of the
    kept and the waiting groups together stays the same. Returns the next position and the steps.
    """
    weights, infinite, far = zeros(len(codes)), zeros(len(codes)), 1
    for term in range(len(codes)):
        weights[term] = weight_of(codes[term], germ_spacing(size))
        infinite[term] = codes[term] == INFINITE
        far = max(far, size * abs(weights[term]))
    arena = new_arena(size, heads, starts, columns, weights, infinite)
    play = new_play(zeros(size), zeros(size), zeros(size), zeros(len(heads)))
    dense, first_rival, next_rival = zeros(size), zeros(size), zeros(len(heads))
    for column in range(size):
        dense[column], first_rival[column] = ABSENT, _END
    enrolled, count, steps = zeros(len(heads)), 0, 0
    # Negative cursors enrol the groups that were kept before this call.
    cursor = -len(kept)
    while cursor < 0 or (position < len(order) and steps < fuel):
        if cursor < 0:
            group, is_new = len(kept) + cursor, True
            cursor += 1
        else:
            group, is_new = order[position], position < admissions
            position += 1
            if not is_new and not kept[group]:
                continue
            for atom in range(groups[group], groups[group + 1]):
                arena.active[atom] = 0
            follows, atom = True, groups[group]
            while follows and atom < groups[group + 1]:
                rival = first_rival[heads[atom]]
                follows, cost = _is_dominated(arena, codes, atom, rival, next_rival, dense)
                steps += cost
                if use_games and not follows:
                    follows, cost = _is_implied(arena, play, codes, atom, enrolled, count, far)
                    steps += cost
                atom += 1
            kept[group] = not follows
            if stop_at_admission and not follows:
                return len(order), steps
        if kept[group]:
            if is_new:
                enrol(arena, groups[group], groups[group + 1])
            for atom in range(groups[group], groups[group + 1]):
                arena.active[atom] = 1
                if is_new:
                    next_rival[atom], first_rival[heads[atom]] = first_rival[heads[atom]], atom
                    enrolled[count] = atom
                    count += 1
    return position, steps
