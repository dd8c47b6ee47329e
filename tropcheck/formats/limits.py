"""The limits on what we read. Past one of them, input is refused before any costly work."""

MAX_SIZE = 256 * 2**20
"""Bytes in a file that is read whole; characters in one JSON case or answer."""

MAX_NESTING = 100
"""Brackets open at once in a row, or in JSON."""

MAX_SMTLIB_NESTING = 100_000
"""Brackets open at once in SMT-LIB, where printers nest one `let` for each shared term."""

MAX_DIGITS = 100_000
"""Digits in an integer, a numerator or a denominator."""

MAX_EXPONENT = 10_000
"""The magnitude of the exponent in `1e300`."""

MAX_UNFOLDING = 50
"""How many times its own length an SMT-LIB script may grow as definitions are unfolded."""

MAX_DENSE_ENTRIES = 20_000_000
"""Entries of a dense matrix that we write."""
