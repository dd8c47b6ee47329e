"""tropcheck beside its peers, on the same seeded inputs in the same run."""
