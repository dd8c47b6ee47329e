"""The text that a case was read from, which says more than its rows or its network do.

A script has a logic, sorts and strict bounds on integers. A UPPAAL model has a language that the
network has lost. And a bug in somebody's parser needs the very spelling.
"""

from typing import Literal, NamedTuple

Format = Literal["smtlib", "tchecker", "uppaal"]


class Origin(NamedTuple):
    """What an edge of a network was made from in a UPPAAL model.

    `edges` has positions among the edges of the template, several if it passes branch points.
    `select` has the values that those edges select, in order. It is a hint of the lowering's: a
    wrong one can make a valid run fail, but not the reverse.
    """

    edges: tuple[int, ...]
    select: tuple[int, ...]


class Original(NamedTuple):
    """A text, and the values of the keys that were read from it.

    A case drops its original once it differs from those `keys`, so the two cannot disagree.
    `verbatim` has the bytes of a file that the user named. `origins` has, for each process of a
    UPPAAL model in the order of its system line, the origin of each edge in the network.
    """

    format: Format
    text: str
    keys: dict[str, object]
    verbatim: bytes | None = None
    origins: tuple[tuple[Origin, ...], ...] = ()
