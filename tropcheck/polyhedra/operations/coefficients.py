"""A system held as matrices of coefficients, which becomes a game with no object for an entry.

Each matrix has a line for each row, and a column for each variable and then one for the constant.
"""

import re
from array import array
from collections.abc import Iterable, Sequence
from itertools import chain
from math import inf
from typing import Any, NamedTuple

import numpy

from tropcheck.games.descent import Options
from tropcheck.polyhedra.emptiness.game import Game, spacing_for
from tropcheck.polyhedra.operations.coercion import checked_names, default_names, germ_of
from tropcheck.polyhedra.operations.verdicts import Premises
from tropcheck.polyhedra.rows.atoms import CONSTANT
from tropcheck.polyhedra.rows.germ import Germ
from tropcheck.polyhedra.rows.space import Space
from tropcheck.problems.errors import InputError
from tropcheck.problems.exact import exact_number
from tropcheck.problems.rows import Number, Row, System, Term


class _Side(NamedTuple):
    """Matrices of the entries' signs of infinity and germs, and of their moduli.

    With a `table` of the distinct moduli, `moduli` holds indices into it.
    """

    infinity: Any
    germs: Any
    moduli: Any
    table: list[Number] | None


def _listed(entries: Any) -> list[Any]:
    # Widened to a double, a shorter float would print as another decimal.
    dtype = getattr(entries, "dtype", None)
    plain = dtype is not None and (dtype.kind in "biu" or dtype == "float64")
    return list(entries.tolist() if plain else entries)


def _doubles(entries: Any) -> Any:
    """The entries as doubles, or None unless those stand for the same numbers."""
    if type(entries) is numpy.ndarray and (entries.dtype.kind in "biu" or entries.dtype == float):
        whole = entries.dtype != float
    elif set(map(type, entries := _listed(entries))) <= {int, float}:
        whole = True
    else:
        return None
    try:
        doubles = numpy.asarray(entries, float)
    except OverflowError:
        return None
    is_rounded = whole and (numpy.isfinite(doubles) & (abs(doubles) >= 2**53)).any()
    return None if is_rounded or doubles.ndim != 1 else doubles


def _side(lines: Sequence[Any], constants: Any, width: int) -> _Side:
    shape = (len(lines), width + 1)
    parts = [*map(_doubles, lines), _doubles(constants)]
    if any(part is None for part in parts):
        pairs = zip(map(_listed, lines), _listed(constants), strict=True)
        return _side_of_germs([germ_of(e) for line, last in pairs for e in (*line, last)], shape)
    doubles = numpy.column_stack([numpy.reshape(parts[:-1], (len(lines), width)), parts[-1]])
    infinite = numpy.isinf(doubles)
    infinity = numpy.where(infinite, numpy.sign(doubles), 0)
    doubles[infinite] = 0
    reals = numpy.zeros(shape, bool)
    if (abs(doubles) < 2**53).all() and (doubles == doubles.round()).all():
        return _Side(infinity, reals, doubles.astype(numpy.int64), None)
    distinct, indices = numpy.unique(doubles, return_inverse=True)
    return _Side(infinity, reals, indices.reshape(shape), [*map(exact_number, distinct.tolist())])


def _side_of_germs(germs: list[Germ], shape: tuple[int, int]) -> _Side:
    table: dict[Number, int] = {}
    indices = [table.setdefault(germ.modulus, len(table)) for germ in germs]
    infinity, eps = [germ.infinity for germ in germs], [germ.eps for germ in germs]
    signs, flags, moduli = (numpy.reshape(part, shape) for part in (infinity, eps, indices))
    return _Side(signs, flags, moduli, list(table))


def _flat(numbers: Any) -> Any:
    """A sequence of Python integers, which the compiled path takes without a copy if it can."""
    if numbers.dtype == object:
        return numbers.tolist()
    return array("q", numbers.astype(numpy.int64).tobytes())


class Coefficients:
    """The system `max(A x, c) <= max(B x, d)`, as `Polyhedron.from_matrices` takes it."""

    def __init__(
        self,
        names: Sequence[str],
        lesser: Any,
        greater: Any,
        constants: tuple[Any, Any],
        strict: Any,
    ) -> None:
        count, width = len(lesser), len(names)
        low, high = ([-inf] * count if part is None else part for part in constants)
        strict = numpy.zeros((count, width + 1), bool) if strict is None else strict
        if any(len(part) != count for part in (greater, low, high, strict)):
            raise InputError("the matrices and vectors differ in their number of rows")
        a, b, marks = ([part[i] for i in range(count)] for part in (lesser, greater, strict))
        if {*map(len, chain(a, b)), *(len(line) - 1 for line in marks)} - {width}:
            raise InputError(f"each row needs {width} entries, and of `strict` one more")
        self.names, self._left, right = names, _side(a, low, width), _side(b, high, width)
        if self._left.germs.any() or (self._left.infinity > 0).any():
            raise InputError("germs and +inf belong on the greater side")
        marked = numpy.array(marks, bool).reshape(count, width + 1)
        self._right = right._replace(germs=(right.germs | marked) & (right.infinity == 0))

    def rows(self) -> System:
        """The same system as rows."""
        names = (*self.names, None)

        def sides(side: _Side) -> list[tuple[Term, ...]]:
            moduli = (
                side.moduli if side.table is None else numpy.array(side.table, object)[side.moduli]
            )
            return [
                tuple(
                    Term(name, modulus, germ, infinity > 0)
                    for name, infinity, germ, modulus in zip(names, *line, strict=True)
                    if infinity >= 0
                )
                for line in zip(
                    *(m.tolist() for m in (side.infinity, side.germs, moduli)), strict=True
                )
            ]

        return tuple(map(Row, sides(self._left), sides(self._right)))

    def premises(self) -> Premises:
        """Each row `L <= R` as `L <= z <= R`, over a column z of its own."""
        left, right = self._left, self._right
        space = Space(self.names, numbers=chain(left.table or (), right.table or ()))
        count = len(left.moduli)
        spacing = spacing_for(int(right.germs.sum()), space.size + count)
        columns = numpy.array([*range(1, space.size), CONSTANT])
        middles = numpy.arange(space.size, space.size + count)
        offers, heads = numpy.nonzero(right.infinity >= 0), numpy.nonzero(left.infinity == 0)
        ends = numpy.cumsum((right.infinity >= 0).sum(axis=1))
        singles = numpy.arange(len(heads[0]))
        parts = (
            (middles, columns[heads[1]]),
            ([0], ends, len(offers[0]) + 1 + singles),
            (columns[offers[1]], middles[heads[0]]),
            (
                _weights(right, space, spacing)[offers] - right.germs[offers].astype(int),
                -_weights(left, space, spacing)[heads],
            ),
            (right.infinity[offers], numpy.zeros_like(singles)),
        )
        options = Options(*(_flat(numpy.concatenate(pieces)) for pieces in parts))
        origins = _flat(numpy.concatenate((numpy.arange(count), heads[0])))
        return Premises(space, Game(options, space.size + count, spacing), origins)


def _weights(side: _Side, space: Space, spacing: int) -> Any:
    """The scaled moduli times the spacing: on int64 where they fit with room to spare."""
    if side.table is None:
        factor, greatest = space.integer(1) * spacing, int(abs(side.moduli).max(initial=1))
        return (side.moduli if factor * greatest < 2**62 else side.moduli.astype(object)) * factor
    table = [space.integer(modulus) * spacing for modulus in side.table]
    fits = all(-(2**62) < weight < 2**62 for weight in table)
    return numpy.array(table, numpy.int64 if fits else object)[side.moduli]


def coefficients_of(
    form: str,
    a: Any,
    b: Any,
    constants: tuple[Any, Any],
    strict: Any,
    variables: Iterable[str] | None,
) -> Coefficients:
    """From the arguments of `Polyhedron.from_matrices`. Each form is a case of `Ax <= Bx`."""
    if not (written := re.fullmatch("Ax(<=|==?)B([xy])", form.replace(" ", ""))):
        raise InputError(
            f"the form is {form!r}; use 'Ax <= Bx', 'Ax = Bx', 'Ax <= By' or 'Ax = By'"
        )
    names = None if variables is None else checked_names(variables)
    xs, ys = (
        len(matrix[0]) if len(matrix) else getattr(matrix, "shape", (default,))[-1]
        for matrix, default in ((a, len(names or ())), (b, 0))
    )
    if written[2] == "y":
        names = names or (*default_names(xs, None), *(f"y{index + 1}" for index in range(ys)))
        a = [[*_listed(line), *[-inf] * ys] for line in a]
        b = [[*[-inf] * xs, *_listed(line)] for line in b]
        strict = None if strict is None else [[False] * xs + _listed(line) for line in strict]
    names = default_names(xs + ys * (written[2] == "y"), names)
    if written[1] == "<=":
        return Coefficients(names, a, b, constants, strict)
    c, d = ([-inf] * len(a) if part is None else _listed(part) for part in constants)
    if strict is not None or len({len(a), len(b), len(c), len(d)}) > 1:
        raise InputError("an equation has the same number of rows in every part, and no `strict`")
    return Coefficients(names, [*a, *b], [*b, *a], (c + d, d + c), None)
