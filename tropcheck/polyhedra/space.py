"""The translation between rows over named variables and atoms over numbered columns."""

from collections.abc import Iterable, Sequence
from math import lcm

from tropcheck.polyhedra.atoms import CONSTANT, Atom, Atoms
from tropcheck.polyhedra.codes import INFINITE, code_of, is_germ, modulus_of
from tropcheck.problems.budget import check_size
from tropcheck.problems.exact import ratio
from tropcheck.problems.rows import Number, Point, Row, System, Term

# Past this many terms on both sides, splitting a row costs more than a column of its own.
_WIDE = 4


class Space:
    """Columns for the variables, and a scale that makes the given systems and numbers integers."""

    def __init__(
        self, variables: Sequence[str], *systems: System, numbers: Iterable[Number | None] = ()
    ) -> None:
        self.names: tuple[str | None, ...] = (None, *variables)
        self.column = {name: column for column, name in enumerate(self.names)}
        self.size = len(self.names)
        denominators = [
            term.offset.denominator
            for system in systems
            for row in system
            for side in row
            for term in side
        ]
        denominators += (number.denominator for number in numbers if number is not None)
        self.scale = 1
        for denominator in set(denominators):
            self.scale = lcm(self.scale, denominator)
            check_size(len(denominators), self.scale.bit_length())

    def integer(self, number: Number) -> int:
        return number.numerator * (self.scale // number.denominator)

    def number(self, integer: int) -> Number:
        return ratio(integer, self.scale)

    def terms(self, side: Iterable[Term], minus: Number = 0) -> list[tuple[int, int]]:
        """The columns and codes of a right side, once `minus` is taken from both sides."""
        column, integer = self.column, self.integer
        shift = integer(minus)
        return [
            (column[variable], INFINITE if infinite else code_of(integer(offset) - shift, germ))
            for variable, offset, germ, infinite in side
        ]

    def encode(self, system: System) -> Atoms:
        return self.encode_rows(system)[0]

    def encode_rows(self, system: System) -> tuple[Atoms, list[int]]:
        """The atoms of a system, and the row that each came from."""
        check_size(sum(len(left) * len(right) for left, right in system))
        atoms = Atoms(self.size)
        origins = [
            index
            for index, (left, right) in enumerate(system)
            for term in left
            if atoms.add(self.column[term.variable], self.terms(right, term.offset))
        ]
        return atoms, origins

    def encode_for_game(self, system: System) -> tuple[Atoms, list[int]]:
        """As `encode_rows`, in linear time, but fit only to be the premises of a game.

        Terms stay as written: unsorted, repeated or on the head. A wide row `L <= R` becomes
        `L <= z <= R` over a new column z.
        """
        atoms = Atoms(self.size)
        heads, starts, columns, codes = atoms.heads, atoms.starts, atoms.columns, atoms.codes
        origins: list[int] = []
        column, integer = self.column, self.integer
        for index, (left, right) in enumerate(system):
            if len(left) > _WIDE and len(right) > _WIDE:
                middle = atoms.size
                atoms.size += 1
                origins += [index] * atoms.add(middle, self.terms(right))
                for term in left:
                    code = code_of(-integer(term.offset), False)
                    origins += [index] * atoms.add(column[term.variable], [(middle, code)])
                continue
            # `terms` inlined: its list for each row would slow this hot loop by almost half.
            for head, head_offset, _, _ in left:
                shift = integer(head_offset)
                for variable, offset, germ, infinite in right:
                    columns.append(column[variable])
                    codes.append(INFINITE if infinite else code_of(integer(offset) - shift, germ))
                heads.append(column[head])
                starts.append(len(columns))
                origins.append(index)
        return atoms, origins

    def decode(self, atoms: Iterable[Atom]) -> System:
        """Rows in a fixed order, the short ones first."""
        return tuple(map(self._row, sorted(atoms, key=lambda atom: (len(atom[1]), atom))))

    def _row(self, atom: Atom) -> Row:
        head, terms = atom
        # A lower bound reads best with its number on the left: `1 <= max(x, y)`.
        shift = 0
        if head == CONSTANT:
            shift = next((modulus_of(code) for _, code in terms if code != INFINITE), 0)
        right = (
            Term(self.names[column], infinite=True)
            if code == INFINITE
            else Term(self.names[column], self.number(modulus_of(code) - shift), is_germ(code))
            for column, code in sorted(terms, key=lambda term: term[0] == CONSTANT)
        )
        return Row((Term(self.names[head], self.number(-shift)),), tuple(right))

    def point(self, coordinates: Sequence[Number | None]) -> Point:
        """A point from its scaled coordinates, column 0 included."""
        return {
            name: None if value is None else ratio(value.numerator, value.denominator * self.scale)
            for name, value in zip(self.names, coordinates, strict=False)
            if name is not None
        }
