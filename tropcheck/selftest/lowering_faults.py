"""Slips in the lowering of UPPAAL's language, which only the oracle `language` can see."""

import warnings

from tropcheck.formats.cases import case_from_json, case_to_json
from tropcheck.problems.cases import Case
from tropcheck.selftest.planting import Edit, PlantedFault


def lowered_here(case: Case) -> Case:
    """The case as this process reads it. The minimiser's is another, which has no fault."""
    with warnings.catch_warnings(action="ignore"):
        return case_from_json(case_to_json(case, original=True)) if case.original else case


def _slip(name: str, description: str, module: str, snippet: str, replacement: str) -> PlantedFault:
    edit = Edit(f"lowering.{module}", snippet, replacement)
    return PlantedFault(name, "lowering", description, (edit,), lowered_here)


FAULTS = (
    _slip(
        "or-constant",
        "a true constant in a disjunction does not excuse the integer tests beside a clock",
        "code.formulas",
        "if when.constant == 0:",
        "if False:",
    ),
    _slip(
        "inline-if-is-a-copy",
        "a constant reference to an inline-if gets a copy",
        "code.calls",
        "if types.variable_type(node, scope) is not None:",
        'if node.kind != "conditional" and types.variable_type(node, scope) is not None:',
    ),
    _slip(
        "shift-keeps-its-sign",
        "a shift to the left does not wrap at 32 bits",
        "code.operators",
        "exact if count.low > 31 else terms.wrapped(exact)",
        "exact",
    ),
    _slip(
        "minimum-is-maximum",
        "<? gives the greater operand",
        "code.operators",
        "terms.binary(sign[0], left, right)",
        'terms.binary(">", left, right)',
    ),
    _slip(
        "postfix-gives-the-new-value",
        "i++ has the value that it leaves in i",
        "code.assignments",
        "lower.emit.saved(before) if used else before",
        "before",
    ),
    _slip(
        "do-tests-first",
        "a do loop may make no turn",
        "code.statements",
        'if node.kind == "while":',
        "if True:",
    ),
    _slip(
        "return-leaves-no-loop",
        "a loop goes on after a return in its body",
        "code.statements",
        "While(running.expression, body)",
        "While(test, body)",
    ),
    _slip(
        "quantifier-stops-short",
        "a quantifier leaves out its last value",
        "code.branching",
        "growth.unrolled([values],",
        "growth.unrolled([values[:-1]],",
    )._replace(quick=True),
    _slip(
        "reference-follows-its-index",
        "a reference to a[i] moves when i changes",
        "code.calls",
        "lower.emit.saved(referred(parameter, declared, value, node))",
        "referred(parameter, declared, value, node)",
    ),
    _slip(
        "mirrored-bound-is-closed",
        "3 < x is turned into x >= 3",
        "code.formulas",
        '_MIRRORED = {"<": ">",',
        '_MIRRORED = {"<": ">=",',
    ),
    _slip(
        "xor-compares-values",
        "xor compares its operands, and not their truth",
        "shorthands",
        'tuple(Node("not", line, (side,)) for side in parts)',
        "parts",
    ),
    _slip(
        "broadcast-runs-backward",
        "the receivers of a broadcast update in reverse order",
        "network.channels",
        "[(sender, *others)]",
        "[(sender, *others[::-1])]",
    ),
    _slip(
        "urgent-channel-waits",
        "an urgent channel is an ordinary one",
        "network.channels",
        "edge.channel is not None and edge.channel.urgent",
        "False",
    ),
    _slip(
        "parameter-is-shared",
        "all instances of a template get the arguments of the first",
        "network.instantiation",
        "[(terms.number(value), name) for value in values]",
        "[(terms.number(span[0]), name) for span in ranges]",
    ),
)
