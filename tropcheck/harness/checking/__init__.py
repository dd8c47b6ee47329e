"""Judging one answer: the oracles' opinions, and the ruling on them."""
