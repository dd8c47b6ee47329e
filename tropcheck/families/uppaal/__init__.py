"""UPPAAL's language itself: generated programs, and smaller and mutated forms of any model.

These are cases of kind `query` that keep their text, so the oracle `language` can judge them
without the lowering.
"""
