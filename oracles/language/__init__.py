"""An oracle that interprets UPPAAL's syntax tree, and shares only the parser with the lowering.

`expressions` and `interpreter` run code on the `values`, with the operators of `arithmetic`, and
ask `clocks` about time. `system` makes the processes, and `transitions` says what they can do.
`search` explores `zones`, and `replay` follows one run. See `docs/proofs/language-oracle.md`.
"""
