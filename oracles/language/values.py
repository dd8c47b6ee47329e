"""What a name can stand for."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from tropcheck.formats.uppaal.syntax import Node, Unsupported


class Failure(Exception):
    """A run-time error of the model."""


def require(value: int, allowed: range, role: str, name: str) -> int:
    if value not in allowed:
        raise Failure(
            f"the {role} of {name} is {value}, outside {allowed.start}..{allowed.stop - 1}"
        )
    return value


@dataclass(frozen=True)
class Type:
    """`kind` is a keyword or "array". An array has its indices as `values`, and one part."""

    kind: str
    values: range = range(1)
    parts: tuple[Type, ...] = ()
    fields: tuple[str, ...] = ()
    prefixes: tuple[str, ...] = field(default=(), compare=False)

    @cached_property
    def leaves(self) -> tuple[Type, ...]:
        """The type of each cell that a variable takes."""
        if self.kind == "array":
            return self.parts[0].leaves * len(self.values)
        return tuple(leaf for part in self.parts for leaf in part.leaves) if self.parts else (self,)

    def with_prefix(self, prefix: str) -> Type:
        parts = tuple(part.with_prefix(prefix) for part in self.parts)
        return replace(self, parts=parts, prefixes=(*self.prefixes, prefix))


class Place(NamedTuple):
    """A variable, or a part of the variable `name`. The cell of a clock holds its number."""

    cells: list[int]
    start: int
    type: Type
    name: str

    def element(self, index: int) -> Place:
        indices, part = self.type.values, self.type.parts[0]
        position = require(index, indices, "index", self.name) - indices.start
        return Place(self.cells, self.start + position * len(part.leaves), part, self.name)

    def member(self, name: str) -> Place:
        parts, position = self.type.parts, self.type.fields.index(name)
        start = self.start + sum(len(part.leaves) for part in parts[:position])
        return Place(self.cells, start, parts[position], self.name)

    def leaves(self) -> list[Place]:
        numbered = enumerate(self.type.leaves, self.start)
        return [Place(self.cells, start, leaf, self.name) for start, leaf in numbered]


class Scope(dict[str, object]):
    """The names of one level, in front of those of an outer one."""

    def __init__(self, outer: Scope | None = None) -> None:
        self.outer = outer

    def __missing__(self, name: str) -> object:
        return None if self.outer is None else self.outer[name]

    def find(self, name: str) -> object:
        """A declaration that is not supported is refused only here, where it is used."""
        meaning = self[name]
        if meaning is None or isinstance(meaning, Unsupported):
            raise meaning or Unsupported(f"the name {name} is not supported")
        return meaning

    def binding(self, name: str, meaning: object) -> Scope:
        inner = Scope(self)
        inner[name] = meaning
        return inner

    def snapshot(self) -> Scope:
        """The names so far, so that no later declaration changes what earlier code means."""
        copy = Scope(self.outer)
        copy.update(self)
        return copy


class Function(NamedTuple):
    node: Node
    scope: Scope


class Instance(NamedTuple):
    """A process as a query sees it: its place on the system line, and its own names."""

    position: int
    locations: frozenset[str]
    scope: Scope


class Family(NamedTuple):
    """The processes of a name on the system line, by the values of its free parameters."""

    name: str
    members: dict[tuple[int, ...], Instance]
