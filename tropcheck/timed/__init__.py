"""Reachability in networks of timed automata, by forward exploration over tropical polyhedra.

`semantics` steps the discrete states, `zones` and `polyhedra` the sets of clock valuations, and
`exploration` is the loop over both. `searches` decides where to merge, and `runs` confirms.
"""

from tropcheck.timed.operations import delay, intersect, is_empty, is_included, over_approx, reset
from tropcheck.timed.reachability import reach

__all__ = [
    "delay",
    "intersect",
    "is_empty",
    "is_included",
    "over_approx",
    "reach",
    "reset",
]
