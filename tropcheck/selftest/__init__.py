"""Proof of power: faults planted in a copy of the engine, which the harness must find.

A *fault* edits the engine's source as it is imported, or corrupts the cases on their way in. A
*trial* runs an ordinary campaign against the faulty engine, in a process of its own.
"""

from tropcheck.selftest import corruptions, engine_faults, timed_faults

FAULTS = {
    fault.name: fault
    for fault in (*engine_faults.FAULTS, *timed_faults.FAULTS, *corruptions.FAULTS)
}
