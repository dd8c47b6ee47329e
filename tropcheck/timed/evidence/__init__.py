"""What lets an oracle check a verdict without searching.

`runs` turns the history of a state into a timed run that meets the target, and `moments` times its
steps. `invariants` writes the passed states of a search that met none.
"""
