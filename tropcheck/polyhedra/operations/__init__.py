"""The algorithms on rows over named variables, as commands and `Polyhedron` call them.

`verdicts` answers questions, `optima` finds bounds, `constructions` builds sets, and `zones` adds
what zone libraries offer. `coercion` and `coefficients` read what the library's callers pass.
"""
