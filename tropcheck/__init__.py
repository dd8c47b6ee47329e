"""Exact tropical polyhedra with strict constraints, and a differential fuzzer for them."""
