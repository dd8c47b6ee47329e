"""Reads SMT-LIB 2 conjunctions of max-atom and difference constraints over Real or Int.

Text becomes `syntax` trees, whose `sorts` are checked. `evaluation` turns those into `values`, and
`clauses` into rows.
"""

from tropcheck.formats.smtlib_reader.script import parse_smtlib, script_case

__all__ = ["parse_smtlib", "script_case"]
