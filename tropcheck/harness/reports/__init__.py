"""Results for people and for CI. Ids, names and a subject's output always stay text."""
