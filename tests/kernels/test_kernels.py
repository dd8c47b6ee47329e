import os
import random
import subprocess
import sys
from array import array
from dataclasses import replace

import pytest

from tropcheck import Case, Row, Term, kernels
from tropcheck.native import NativeSolver
from tropcheck.problems.budget import Budget


def chain_case(seed, bits):
    """Sums along paths are several times the coefficients, which is where int64 would wrap."""
    rng = random.Random(seed)
    names = [f"x{i}" for i in range(rng.randint(2, 6))]
    ring = [None, *names]
    sign = rng.choice([-1, 1])

    def term(name):
        return Term(name, sign * (2**bits - rng.randint(0, 2)), rng.random() < 0.3)

    rows = [Row((Term(ring[i - 1]),), (term(ring[i]),)) for i in range(1, len(ring))]
    for _ in range(4):
        sign = rng.choice([-1, 1])
        rows.append(Row((Term(rng.choice(ring)),), tuple(map(term, rng.sample(ring, 2)))))
    return Case(seed, "", tuple(names), tuple(rows), objective=("x0", "x1"))


@pytest.mark.parametrize("kind", ["support", "reduce", "project", "bounds", "closure"])
def test_paths_agree_on_both_sides_of_the_int64_bound(kind, monkeypatch):
    monkeypatch.delenv("TROPCHECK_KERNELS", raising=False)
    kernels.load_compiler()
    cases = [
        replace(chain_case(seed, bits), kind=kind, eliminate=("x0", "x1"))
        for bits in range(48, 66)
        for seed in range(12)
    ]
    chosen = [NativeSolver().solve(case) for case in cases]
    monkeypatch.setattr(kernels, "INT64_LIMIT", 0)
    exact = [NativeSolver().solve(case) for case in cases]
    assert {answer.stats["path"] for answer in chosen} == {"compiled", "exact"}
    assert [replace(a, stats=None) for a in chosen] == [replace(a, stats=None) for a in exact]


def test_a_view_shares_its_memory():
    kernels.load_compiler()
    for magnitude in (1, 2**64):
        numbers = array("q", [1, 2])
        kernels.choose_path(magnitude, 1, [], Budget()).view(numbers)[1] = 5
        assert numbers[1] == 5


KERNELS = """
from tropcheck.kernels import borrowing_kernel
@borrowing_kernel
def step(x):
    return x + {}
"""
CALLER = """
from steps import step
from tropcheck.kernels import choose_path, kernel, load_compiler
from tropcheck.problems.budget import Budget
@kernel
def twice(x):
    return step(step(x))
load_compiler()
{}
print(choose_path(9, 1, [twice], Budget({})).function(twice)(0))
"""


def run_caller(folder, increment, seconds=None, setup="", **environment):
    (folder / "steps.py").write_text(KERNELS.format(increment))
    (folder / "caller.py").write_text(CALLER.format(setup, seconds))
    done = subprocess.run(
        [sys.executable, "-B", folder / "caller.py"],
        env=os.environ
        | {"TROPCHECK_KERNELS": "auto", "NUMBA_CACHE_DIR": str(folder)}
        | environment,
        capture_output=True,
        text=True,
        check=True,
    )
    return int(done.stdout), "compiling" in done.stderr


def test_the_cache_is_used_until_a_callee_changes(tmp_path):
    assert [run_caller(tmp_path, n) for n in (1, 1, 2)] == [(2, True), (2, False), (4, True)]


def test_kernels_compile_where_no_cache_can_be_written(tmp_path):
    blocked = tmp_path / "tropcheck"
    blocked.write_text("A file in the folder's place stops even root.")
    assert run_caller(tmp_path, 1) == (2, True)


def test_a_damaged_cache_is_compiled_again_and_mended(tmp_path):
    run_caller(tmp_path, 1)
    (stored,) = (tmp_path / "tropcheck").iterdir()
    content = bytearray(stored.read_bytes())
    content[len(content) // 2] ^= 1
    stored.write_bytes(content)
    assert [run_caller(tmp_path, 1) for _ in range(2)] == [(2, True), (2, False)]


def test_a_full_disk_costs_only_the_compilation(tmp_path):
    pytest.importorskip("resource")
    limit = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))"
    assert run_caller(tmp_path, 1, setup=limit) == (2, True)


def test_nothing_is_compiled_close_to_a_deadline(tmp_path):
    assert run_caller(tmp_path, 1, seconds=2) == (2, False)


def test_the_engine_answers_with_numba_switched_off(cli):
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1", "TROPCHECK_KERNELS": "compiled"}
    done = cli("project", "-", "-e", "y", stdin="x <= y\ny <= 1/2\n", env=environment)
    assert (done.returncode, done.stdout) == (0, "vars x\nx <= 1/2\n")


def test_a_small_question_loads_no_heavy_library():
    program = (
        "import sys, tropcheck.cli.decisions; from tropcheck import Polyhedron;"
        "Polyhedron.parse('x < y', 'y < 1').project(['y']);"
        "print({'numba', 'numpy', 'z3', 'lark', 'matplotlib'} & set(sys.modules))"
    )
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert done.stdout == "set()\n", done.stderr
