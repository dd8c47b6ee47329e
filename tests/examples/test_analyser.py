import runpy
from pathlib import Path

ANALYSER = runpy.run_path(str(Path(__file__).parents[2] / "examples/analyser.py"))


def test_it_proves_the_maxima_and_nothing_false(capsys):
    counting, sorting = ANALYSER["COUNTING"], ANALYSER["SORTING"]
    broken = counting.replace("i + 1", "i + 2"), sorting.replace("if b > d: b, d = d, b\n", "")
    for program in (counting, sorting, *broken):
        ANALYSER["analyse"](program)
    claims = ["i == max(n, 0)", "d == max(w, x, y, z)"]
    verdicts = [f"{word}: {claim}" for word in ("proved", "not proved") for claim in claims]
    assert capsys.readouterr().out.splitlines() == verdicts
