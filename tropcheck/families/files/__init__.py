"""Cases that come from a user's files: the questions on them, and their smaller and mutated forms.

A text is edited as text, so that it keeps the user's names and spelling. An edit need only be
plausible, since the result is read and judged afresh.
"""
