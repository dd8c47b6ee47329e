"""Proof of power: faults planted in a copy of the engine, which the harness must find.

A *fault* edits the engine's source as it is imported, or corrupts the cases on their way in. A
*trial* runs an ordinary campaign against the faulty engine, in a process of its own.
"""

from tropcheck.selftest import (
    compiled_faults,
    corruptions,
    kernel_faults,
    lowering_faults,
    matrix_faults,
    network_faults,
    query_faults,
    set_faults,
    size_faults,
    timed_faults,
)

_MODULES = (
    kernel_faults,
    set_faults,
    size_faults,
    timed_faults,
    network_faults,
    query_faults,
    lowering_faults,
    compiled_faults,
    matrix_faults,
    corruptions,
)

FAULTS = {fault.name: fault for module in _MODULES for fault in module.FAULTS}
