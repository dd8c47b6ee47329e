"""Oracles for reachability in timed automata. None uses zones or the engine's successor code.

`interpreter` and `semantics` say what a network does. `replay` follows one run through them,
`regions` searches the region graph, and `smt` asks a solver. `tchecker` runs an outside program.
"""
