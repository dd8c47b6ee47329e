"""Typed access to parsed JSON.

A `Field` is a value with the path that leads to it. Its errors keep that path, so that
`json_records` can find the line and column afterwards and reading good input pays nothing for it.
"""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple, TypeVar

from tropcheck.formats.names import suggestion
from tropcheck.formats.numbers import format_number, infinite_sign, parse_number
from tropcheck.formats.rows import RowReader, collector_paused, format_row
from tropcheck.formats.text import normalise, quote
from tropcheck.problems.errors import InputError
from tropcheck.problems.rows import Number, Point, Row, Semiring, System

JsonPath = tuple[str | int, ...]
_Result = TypeVar("_Result")
_Word = TypeVar("_Word", bound=str)


class FieldError(InputError):
    """Lies in the value at `path`, at `offset` if that is a string; or in its key."""

    path: JsonPath = ()
    offset: int | None = None
    in_key = False


class Repeated(dict[str, object]):
    """A JSON object that had `key` twice."""

    key = ""


class Literal(NamedTuple):
    """A JSON number that is not a short integer, as it was written, so that it stays exact."""

    text: str


def _describe(value: object) -> str:
    if value is None or isinstance(value, bool):
        return {None: "null", True: "true", False: "false"}[value]
    if isinstance(value, str):
        return f"the string {quote(value)}"
    if isinstance(value, int | float | Fraction | Literal):
        return "a number"
    return "a list" if isinstance(value, list | tuple) else "an object"


class Field(NamedTuple):
    value: object
    path: JsonPath = ()

    def error(self, cause: str, offset: int | None = None, key: str | None = None) -> FieldError:
        """An error in this value, or in one of its keys."""
        steps = (f"[{step}]" if isinstance(step, int) else f".{step}" for step in self.path)
        place = repr("".join(steps).removeprefix(".")[:80])[1:-1]
        error = FieldError(f"{place}: {cause}" if place else cause)
        error.path = self.path if key is None else (*self.path, key)
        error.offset, error.in_key = offset, key is not None
        return error

    def _wanted(self, what: str) -> FieldError:
        return self.error(f"expected {what}, found {_describe(self.value)}")

    def within(self, read: Callable[[str], _Result], text: str) -> _Result:
        """`read(text)`, with any error placed in this value."""
        try:
            return read(text)
        except InputError as error:
            raise self.error(error.cause, error.column) from None

    def members(self, known: Collection[str] | None = None) -> dict[str, "Field"]:
        """The members of an object. Given `known` keys, any other is an error."""
        if not isinstance(self.value, Mapping):
            raise self._wanted("an object")
        if isinstance(self.value, Repeated):
            raise self.error(f"the key {quote(self.value.key)} is given twice", key=self.value.key)
        members = {}
        for key, value in self.value.items():
            if not isinstance(key, str):
                raise self.error("keys must be strings")
            if known is not None and key not in known:
                hint = suggestion(key, known) or f"; the keys are {', '.join(known)}"
                raise self.error(f"unknown key {quote(key)}{hint}", key=key)
            members[key] = Field(value, (*self.path, key))
        return members

    def select(self, *keys: str) -> list["Field"]:
        """These members of an object, which must all be there."""
        members = self.members()
        for key in keys:
            if key not in members:
                raise self.error(f"the key {key!r} is missing")
        return [members[key] for key in keys]

    def _list(self, what: str = "a list") -> Sequence[object]:
        if not isinstance(self.value, list | tuple) or isinstance(self.value, Literal):
            raise self._wanted(what)
        return self.value

    def items(self, length: int | None = None) -> Iterator["Field"]:
        values = self._list()
        if length is not None and len(values) != length:
            raise self.error(f"expected {length} items, found {len(values)}")
        return (Field(value, (*self.path, index)) for index, value in enumerate(values))

    def string(self) -> str:
        if not isinstance(self.value, str):
            raise self._wanted("a string")
        return self.value

    def word(self) -> str:
        """A name or a keyword, without the blanks that pasting leaves around it."""
        return normalise(self.string()).strip()

    def words(self) -> tuple[str, ...]:
        values: Sequence[Any] = self._list()
        if (
            {*map(type, values)} == {str}
            and (text := "".join(values)).isascii()
            and text.isidentifier()
        ):
            return tuple(values)  # A large invariant has millions of names, with nothing to tidy.
        return tuple(item.word() for item in self.items())

    def choice(self, choices: Collection[_Word]) -> _Word:
        word = self.word()
        for choice in choices:
            if choice == word:
                return choice
        hint = suggestion(word, choices) or f"; expected one of {', '.join(choices)}"
        raise self.error(f"unknown value {quote(word)}{hint}")

    def boolean(self) -> bool:
        if not isinstance(self.value, bool):
            raise self._wanted("true or false")
        return self.value

    def integer(self) -> int:
        value = self.number() if isinstance(self.value, Literal) else self.value
        if not isinstance(value, int) or isinstance(value, bool):
            raise self._wanted("an integer")
        return value

    def integers(self) -> tuple[int, ...]:
        values: Sequence[Any] = self._list()
        return tuple(values if {*map(type, values)} == {int} else map(Field.integer, self.items()))

    def cited(self, table: Sequence[_Result]) -> list[_Result]:
        """The entries of the table that a list of numbers stands for."""
        numbers = self.integers()
        if numbers and not 0 <= min(numbers) <= max(numbers) < len(table):
            wrong = next(item for item in self.items() if not 0 <= item.integer() < len(table))
            raise wrong.error(f"the table has {len(table)} entries, which count from 0")
        return [table[number] for number in numbers]

    def identifier(self) -> str | int:
        if isinstance(self.value, bool) or not isinstance(self.value, str | int):
            raise self._wanted("a string or a short integer")
        return self.value

    def numeral(self) -> str:
        """The text of a number or an infinity, which may be a JSON number or a string."""
        value = self.value
        if isinstance(value, str | float):
            return str(value)
        if isinstance(value, Literal):
            return value.text
        if isinstance(value, bool) or not isinstance(value, int | Fraction):
            raise self._wanted("a number")
        return format_number(value)

    def number(self) -> Number:
        return self.within(parse_number, self.numeral())

    def variable(self, reader: RowReader) -> str:
        name = self.word()
        self.within(reader.lookup, name)
        return name

    def variables(self, reader: RowReader) -> tuple[str, ...]:
        names: dict[str, None] = {}
        for item in self.items():
            name = item.variable(reader)
            if name in names:
                raise item.error(f"{quote(name)} is listed twice")
            names[name] = None
        return tuple(names)

    def assignments(self, reader: RowReader) -> dict[str, "Field"]:
        """The members of an object whose keys are variables."""
        members = self.members()
        for name in members if reader.closed else ():
            try:
                reader.lookup(name)
            except InputError as error:
                raise self.error(error.cause, key=name) from None
        return members

    def point(self, reader: RowReader) -> Point:
        """With a closed reader, the point must give a value to exactly its variables."""
        zero = 1 if reader.semiring == "min" else -1
        point = {
            name: None if infinite_sign(field.numeral()) == zero else field.number()
            for name, field in self.assignments(reader).items()
        }
        for name in reader.variables if reader.closed else ():
            if name not in point:
                raise self.error(f'{quote(name)} has no value: give a number or "-inf"')
        return point

    def system(self, reader: RowReader) -> System:
        rows: list[Row] = []
        read, texts = reader.read, self._list("a list of rows")
        with collector_paused(len(texts)):
            for index, text in enumerate(texts):
                if not isinstance(text, str):
                    raise Field(text, (*self.path, index))._wanted('a row such as "x <= y + 1"')
                try:
                    rows += read(text)
                except InputError as error:
                    row = Field(text, (*self.path, index))
                    raise row.error(error.cause, error.column) from None
        return tuple(rows)


def system_to_json(system: System, semiring: Semiring = "max") -> list[str]:
    return [format_row(row, semiring) for row in system]


def point_to_json(point: Point, semiring: Semiring = "max") -> dict[str, str]:
    zero = "inf" if semiring == "min" else "-inf"
    return {name: zero if value is None else format_number(value) for name, value in point.items()}
