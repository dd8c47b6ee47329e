"""Types, variables, and the errors that code can meet."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

Scope = dict[str, Any]
"""What each name stands for: a place, a type, a function, a template or a process.

An inner scope is a copy, so no later declaration changes what earlier code means.
"""


class Failure(Exception):
    """A run-time error of the model."""


class Doubt(Failure):
    """An error in the guard of an edge that cannot be taken anyway. UPPAAL may not meet it."""


def require(value: int, allowed: range, role: str, name: str) -> int:
    if value in allowed:
        return value
    raise Failure(f"the {role} of {name} is {value}, outside {allowed.start}..{allowed.stop - 1}")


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
        once = tuple(leaf for part in self.parts for leaf in part.leaves)
        return once * len(self.values) if self.parts else (self,)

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
