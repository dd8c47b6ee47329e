"""Tropical polyhedra with mixed constraints. The algorithms work on `atoms.Atoms`."""
