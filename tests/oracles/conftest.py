import pytest

from tropcheck.problems.solvers import load_solver


@pytest.fixture(scope="session")
def z3_oracle():
    return load_solver("z3")


@pytest.fixture(scope="session", params=["z3", "cvc5"])
def smt(request):
    pytest.importorskip(request.param)
    return load_solver(request.param)


@pytest.fixture(scope="session")
def engine():
    """A source of plausible answers to mutate."""
    return load_solver("native")
