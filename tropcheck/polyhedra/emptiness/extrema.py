"""The exact range of a difference of two columns, from capped games and no elimination."""

from tropcheck.games.winning import greatest_solution
from tropcheck.kernels import largest
from tropcheck.polyhedra.emptiness.game import game_of, play, split_value
from tropcheck.polyhedra.rows.atoms import CONSTANT, Atoms
from tropcheck.polyhedra.rows.space import Space
from tropcheck.problems.answers import Extremum
from tropcheck.problems.budget import Budget


class Differences:
    """The suprema of differences over some atoms. `lost` marks the columns that are never finite.

    One descent gives the supremum of every column minus a fixed one, so the last is kept.
    """

    def __init__(self, space: Space, atoms: Atoms, budget: Budget) -> None:
        self._space, self._atoms, self._budget = space, atoms, budget
        self._game = game_of(atoms)
        self._reach = atoms.size * largest(self._game.options.weights)
        self._capped: tuple[int | None, list[int]] = None, []
        self._absent: set[int] = set()  # Columns that some point was seen to have at -inf.
        self.lost = play(self._game, budget).stage

    def supremum(self, plus: int, minus: int) -> Extremum:
        """Of `x[plus] - x[minus]`, given that some point has one of the two finite."""
        if self.lost[plus] or self.lost[minus]:
            return Extremum("-inf" if self.lost[plus] else "inf", attained=True)
        if plus == CONSTANT and minus in self._absent:
            return Extremum("inf", attained=True)
        value = self._greatest(minus)[plus]
        if value > self._reach:
            return Extremum("inf", attained=minus != CONSTANT and self._outlives(plus, minus))
        modulus, germs = split_value(value, self._game.spacing)
        return Extremum(self._space.number(modulus), attained=not germs)

    def _greatest(self, minus: int) -> list[int]:
        """The greatest solution in which that column is 0."""
        if self._capped[0] != minus:
            # A value above the reach comes from one of these caps, and would rise with it.
            caps = [2 * self._reach + 1] * self._atoms.size
            caps[minus] = 0
            self._capped = minus, greatest_solution(self._game.options, caps, self._budget).value
        return self._capped[1]

    def _outlives(self, plus: int, minus: int) -> bool:
        """Whether some point is finite at the one column, and -inf at the other."""
        atoms = self._atoms + Atoms.of(self._atoms.size, [(minus, ())])
        lost = play(game_of(atoms), self._budget).stage
        if not lost[CONSTANT]:
            self._absent.update(column for column, stage in enumerate(lost) if stage)
        return not lost[plus] and not lost[CONSTANT]
