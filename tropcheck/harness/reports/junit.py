"""JUnit XML: a suite for each file, a test for each case.

An undecided case is an error, not a skip, so that a CI page never shows green where the gate
exited 3.
"""

from typing import Literal
from xml.etree import ElementTree

from tropcheck.harness.reports.text import printable

Mark = Literal["failure", "error", "skipped"]

_COUNTERS = {"failure": "failures", "error": "errors", "skipped": "skipped"}


class JUnitReport:
    def __init__(self) -> None:
        self._root = ElementTree.Element("testsuites", name="tropcheck")
        self._suites: dict[str, ElementTree.Element] = {}

    def add(
        self,
        file: str,
        name: str,
        seconds: float = 0.0,
        mark: Mark | None = None,
        message: str = "",
        text: str = "",
    ) -> None:
        file = printable(file)
        if file not in self._suites:
            self._suites[file] = ElementTree.SubElement(self._root, "testsuite", name=file)
        attributes = {"classname": file, "name": printable(name), "time": f"{seconds:.3f}"}
        test = ElementTree.SubElement(self._suites[file], "testcase", attributes)
        if mark is not None:
            element = ElementTree.SubElement(test, mark, message=printable(message))
            element.text = printable(text, keep="\n")

    def render(self) -> bytes:
        for group in (self._root, *self._suites.values()):
            tests = list(group.iter("testcase"))
            group.set("tests", str(len(tests)))
            for mark, counter in _COUNTERS.items():
                group.set(counter, str(sum(test.find(mark) is not None for test in tests)))
            group.set("time", f"{sum(float(test.attrib['time']) for test in tests):.3f}")
        ElementTree.indent(self._root)
        xml: bytes = ElementTree.tostring(self._root, encoding="utf-8", xml_declaration=True)
        return xml + b"\n"
