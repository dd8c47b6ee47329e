"""Generate, ask, compare, shrink, store, report. Solvers are seen only through entry points.

A `campaign` (or `replay`, for stored cases) hands batches to a `pool` of supervised `worker`
processes. In a worker the `referee` asks the subject, gathers the opinions of the oracle `panel`,
and gets a `ruling`. Faults go through `triage` and `minimise` into the `store` and the `reports`.
"""
