"""Generated UPPAAL programs: their printing, their verdicts, their shrinking and their mutants."""

import json
import re
from collections import Counter
from dataclasses import replace
from pathlib import Path

import pytest

from tropcheck import case_to_json, read_uppaal
from tropcheck.families.dice import Dice
from tropcheck.families.files.around import Seeds
from tropcheck.families.generation import generate, stream
from tropcheck.families.restrictions import Restrictions
from tropcheck.families.shrinking import shrink
from tropcheck.families.uppaal.code import Code
from tropcheck.families.uppaal.functions import call
from tropcheck.families.uppaal.programs import program_text
from tropcheck.families.uppaal.trees import Tree
from tropcheck.formats.uppaal import parse_document, printer
from tropcheck.formats.uppaal.query_texts import parse_query
from tropcheck.formats.uppaal.syntax import Node
from tropcheck.formats.uppaal.writer import format_xml, format_xta
from tropcheck.problems.solvers import load_solver

pytestmark = pytest.mark.filterwarnings("ignore:UPPAAL 3 and 4")
LIFT = Path(__file__).parents[2] / "examples/lift.xta"
LANGUAGE = load_solver("language")


def shape(document, predicate):
    """All but the numbers of lines."""
    parts = (part for part, _ in Tree(replace(document, ambiguous=[]), "", predicate).sites())
    return [
        (part.kind, part.text, len(part.parts)) if isinstance(part, Node) else part
        for part in parts
        if isinstance(part, Node | str | bool | None)
    ]


def test_printing_and_parsing_again_gives_the_tree():
    for index in range(200):
        text, query = program_text(Dice(stream(1, index), Restrictions(), True), portable=False)
        document, predicate = parse_document(text), parse_query(query).predicate
        again = parse_query(f"E<> {printer.expression(predicate)}").predicate
        for written in (format_xta(document), format_xml(document, [])):
            assert shape(parse_document(written), again) == shape(document, predicate), written


def groupings(text):
    """The places of each pair of brackets that belongs to no call and no quantifier."""
    opened = []
    for place, sign in enumerate(text):
        if sign == "(":
            opened.append(place)
        elif sign == ")" and not re.search(r"(\w|(forall|exists|sum) )$", text[: opened[-1]]):
            yield opened.pop(), place
        elif sign == ")":
            opened.pop()


def test_no_bracket_can_be_left_out():
    removed = 0
    for index in range(100):
        code = Code(Dice(stream(2, index), Restrictions(), True), False, call)
        text = printer.expression(parse_query(f"E<> {code.value({}, 3)}").predicate)
        for start, end in groupings(text):
            fewer = f"{text[:start]} {text[start + 1 : end]} {text[end + 1 :]}"
            assert printer.expression(parse_query(f"E<> {fewer}").predicate) != text
            removed += 1
    assert removed > 100


@pytest.fixture(scope="module")
def programs():
    return [generate(3, index, ["query"], Restrictions(programs="any")) for index in range(250)]


def test_the_engine_and_the_interpreter_agree(programs, engine):
    answers = [engine.solve(case) for case in programs]
    assert [LANGUAGE.solve(case).satisfied for case in programs] == [a.satisfied for a in answers]
    verdicts = Counter(answer.satisfied for answer in answers)
    assert verdicts.keys() == {True, False} and min(verdicts.values()) > 90


def misread(case, pattern, replacement):
    text = re.sub(pattern, replacement, case.original.text)
    if text == case.original.text:
        return False
    wrong = LANGUAGE.solve(replace(case, original=case.original._replace(text=text)))
    right = LANGUAGE.solve(case)
    return wrong.status == right.status == "ok" and wrong.satisfied != right.satisfied


@pytest.mark.parametrize(
    "slip",
    [
        (r"urgent \w;", ""),
        (r"commit ", "urgent "),
        ("forall", "exists"),
        (r"<\?", ">?"),
        (r"(process .*int) &", r"\1 "),
    ],
    ids=str,
)
def test_a_misread_construct_decides_a_verdict_and_shrinks(programs, slip):
    hits = [case for case in programs if misread(case, *slip)]
    assert len(hits) >= 3
    small = shrink(hits[0], lambda case: misread(case, *slip), max_attempts=60)
    assert small.original.text.count("\n") <= 12 and small.original.text != hits[0].original.text


def test_mutants_of_a_model_keep_to_its_text_and_have_both_verdicts():
    case = read_uppaal(LIFT).case("lift", "A[] not deadlock")
    seeds = Seeds([json.dumps(case_to_json(case, original=True))])
    mutants = [seeds.mutant(1, index, ["query"], Restrictions()) for index in range(25)]
    assert len({case.original.text for case in mutants}) > 18
    verdicts = Counter(LANGUAGE.solve(case).satisfied for case in mutants)
    assert verdicts[True] >= 5 and verdicts[False] >= 5 and verdicts[None] <= 2
