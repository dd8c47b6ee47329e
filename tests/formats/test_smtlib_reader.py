import random
from fractions import Fraction

import pytest
import z3

from tests.formats.samples import NAMES, VALUES, grid, members, random_system
from tropcheck.encodings import write_script
from tropcheck.formats import limits
from tropcheck.formats.rows import format_row
from tropcheck.formats.smtlib_reader import parse_smtlib
from tropcheck.problems.cases import Case
from tropcheck.problems.errors import InputError

HEADER = """(set-logic QF_LRA) (set-info :source |two
lines ; (|) (set-option :produce-models true) ; a comment (
(declare-const x Real) (declare-fun y () Real) (declare-const |z| Real)
(define-fun max2 ((a Real) (b Real)) Real (ite (>= a b) a b))
"""


def rows_of(body):
    variables, system, *_ = parse_smtlib(HEADER + body, "f")
    assert variables == NAMES
    assert list(map(format_row, system[-3:])) == [f"0 <= {name} + inf" for name in NAMES]
    return "; ".join(map(format_row, system[:-3]))


@pytest.mark.parametrize(
    ("formula", "rows"),
    [
        ("(<= (- x y) 3)", "x <= y + 3"),
        ("(> (- x y) (- (/ 1 2)))", "y <= x + 1/2 - eps"),
        ("(= x (+ y 2.5))", "x <= y + 5/2; y + 5/2 <= x"),
        ("(< 0 x -3)", "0 <= x - eps; x <= -3 - eps"),
        ("(not (<= x y))", "y <= x - eps"),
        ("(<= x (+ (max2 y z) 1))", "x <= max(y + 1, z + 1)"),
        ("(<= (max x 1) (max y z 0))", "max(x, 1) <= max(y, z, 0)"),
        ("(<= x (ite (< (- y z) 0) z y))", "x <= max(z, y)"),
        ("(<= x (ite (not (<= y z)) z y))", "x <= y; x <= z"),
        ("(or (<= (- x y) 1) (> z x) (<= x 0))", "x <= max(y + 1, z - eps, 0)"),
        ("(=> (> x y) (<= x z))", "x <= max(y, z)"),
        ("(not (and (> x y) (>= x z)))", "x <= max(y, z - eps)"),
        ("(or (<= (max2 x y) z) (< (max2 x y) 1))", "x <= max(z, 1 - eps); y <= max(z, 1 - eps)"),
        ("(<= (+ (* 2 x) (* y (- 2))) (to_real 3))", "x <= y + 3/2"),
        ("(let ((x y) (y x)) (and (let ((x z)) (<= x y)) (<= x y)))", "z <= x; y <= x"),
        ("(let ((a 1)) (<= x (max2 y a)))", "x <= max(y, 1)"),
        (
            "(! (<= x 1) :named first :weight 2)) (assert (or first (<= x y))",
            "x <= 1; x <= max(1, y)",
        ),
        ("(and true (or false (<= x 1)) (or true (<= x y)))", "x <= 1"),
        ("false", "0 <= -inf"),
    ],
)
def test_forms_of_real_scripts(formula, rows):
    assert rows_of(f"(assert {formula}) (check-sat) (get-model) (exit) (push)") == rows


@pytest.mark.parametrize(
    ("body", "pointed_at", "cause"),
    [
        ("(declare-const n Int) (assert (< n x))", "(< n", "the integer 'n' and the real 'x'"),
        ("(declare-const p Bool) (assert (or p (< x y)))", "Bool", "the sort 'Bool'"),
        ("(declare-const fin.p Bool) (assert fin.p)", "Bool", "the sort 'Bool'"),
        ("(declare-const b (_ BitVec 8)) (assert (= b b))", "(_", "the sort 'BitVec'"),
        ("(declare-const w Reel)", "Reel", "the sort 'Reel'"),
        ("(declare-fun g (Real) Real) (assert (< (g x) 1))", "g", "uninterpreted function"),
        ("(define-fun g ((a Real) (a Int)) Real a)", "g", "two parameters of one name"),
        ("(declare-const x Real)", "x", "declared twice"),
        ("(push 1) (pop 1)", "(pop", "the command 'pop'"),
        ("(check-sat-assuming ((< x 1))) (check-sat)", "(check-sat)", "a second question"),
        ("(check-sat) (assert true)", "(assert", "a second question"),
        ("(assert (<= (+ x y) 1))", "(<=", "the sum of 'x' and 'y'"),
        ("(assert (<= (* 2 x) y))", "(<=", "different factors"),
        ("(assert (<= (* x y) 1))", "(*", "'*' of variables"),
        ("(assert (<= x (/ 1 0)))", "(/", "division by zero"),
        ("(assert (distinct x y))", "(distinct", "'distinct'"),
        ("(assert (not (= x y)))", "(=", "a negated '='"),
        ("(assert (or (<= x z) (<= y z)))", "(or", "this 'or' is not a max-atom"),
        ("(assert (or (<= x z) (= x y)))", "(=", "'=' inside a disjunction"),
        ("(assert (<= (min x y) z))", "(<=", "this 'min' is not a max-atom"),
        ("(assert (<= x (ite (<= y 0) y z)))", "(ite", "'ite' is not a max"),
        ("(assert (forall ((w Real)) (<= x w)))", "(forall", "'forall'"),
        ("(assert (<= x (abs y)))", "(abs", "'abs'"),
        ("(assert (<= x w))", "w", "undeclared symbol 'w'"),
        ("(assert (<= x 2,5))", "2,5", "decimal point"),
        ("(assert x)", "(assert", "needs a Boolean"),
        ("(assert (<= x y)", "(assert", "not closed"),
        ("(assert (<= |x y))", "|", "not closed"),
        ("(assert true))", ")", "closes nothing"),
        (
            "(declare-const fin.w Bool) (declare-const val.w Real) (assert (<= x val.w))",
            "(<=",
            "must guard",
        ),
    ],
)
def test_anything_else_is_refused_by_name(body, pointed_at, cause):
    with pytest.raises(InputError) as refusal:
        rows_of(body)
    assert cause in refusal.value.cause
    assert (refusal.value.file, refusal.value.line) == ("f", 5)
    assert body[refusal.value.column - 1 :].startswith(pointed_at)


@pytest.mark.parametrize(
    "unused",
    [
        "(declare-fun p () Bool)",
        "(declare-const fin.p Bool)",
        "(declare-const b (_ BitVec 8)) (declare-const a (Array Int Real))",
        "(declare-fun f (Real Bool) Real) (declare-fun min (Real) Real)",
        '(define-fun s () String "text")',
        "(define-fun f ((a Int)) Int (mod a 2))",
        "(define-fun f ((a Int)) Bool (forall ((x Bool)) (or x (< a 1))))",
    ],
)
def test_what_no_assertion_uses_is_no_obstacle(unused):
    assert rows_of(f"{unused} (assert (< x y))") == "x <= y - eps"


SORTED = """(declare-const n Int) (declare-const x Real)
(define-fun zero ((a Int)) Bool (= a 0)) (define-fun same ((a Real)) Real a)
(define-fun no ((p Bool)) Bool (not p))
"""


@pytest.mark.parametrize(
    ("body", "pointed_at", "sorts"),
    [
        ("(assert (zero x))", "x", "Int, not Real"),
        ("(assert (zero 2.0))", "2.0", "Int, not Real"),
        ("(assert (zero (/ n 2)))", "(/", "Int, not Real"),
        ("(assert (zero (+ n 0.5)))", "(+", "Int, not Real"),
        ("(assert (zero (to_real n)))", "(to_real", "Int, not Real"),
        ("(assert (zero (same n)))", "(same", "Int, not Real"),
        ("(assert (zero (ite (< n 1) 1.0 n)))", "(ite", "Int, not Real"),
        ("(assert (let ((n x)) (zero n)))", "n)", "Int, not Real"),
        ("(assert (< (! x :named w) 1)) (assert (zero w))", "w", "Int, not Real"),
        ("(assert (same (< x 1)))", "(<", "Real, not Bool"),
        ("(assert (no 1))", "1", "Bool, not Int"),
        ("(define-const c Int 1.5)", "1.5", "Int, not Real"),
        ("(define-fun c () Bool x)", "x", "Bool, not Real"),
        ("(define-fun c () Real n)", "n", "Real, not Int"),
        ("(define-fun c () Real true)", "true", "Real, not Bool"),
        ("(define-fun unused ((a Real)) Int a)", "a)", "Int, not Real"),
        ("(define-fun unused ((a Real)) Bool (zero a))", "a)", "Int, not Real"),
        ("(define-fun unused ((p Bool)) Bool (= p x))", "p x", "Real, not Bool"),
        ("(define-fun unused ((a Real)) Real (ite a a a))", "a a a", "Bool, not Real"),
    ],
)
def test_a_term_of_the_wrong_sort_is_refused(body, pointed_at, sorts):
    with pytest.raises(InputError, match=f"^f:4:.* must have the sort {sorts}$") as refusal:
        parse_smtlib(SORTED + body, "f")
    assert body[refusal.value.column - 1 :].startswith(pointed_at)


@pytest.mark.parametrize(
    ("formula", "plain"),
    [
        ("(zero (+ n 1))", "(= (+ n 1) 0)"),
        ("(let ((x n)) (zero x))", "(= n 0)"),
        ("(no (< (same n) 1.5))", "(>= n 2)"),
        ("(< x (same 1))", "(< x 1.0)"),
    ],
)
def test_an_integer_may_be_passed_for_a_real(formula, plain):
    assert parse_smtlib(f"{SORTED}(assert {formula})") == parse_smtlib(f"{SORTED}(assert {plain})")


def test_symbols_become_distinct_names():
    symbols = ["|a b|", "a_b", "a!b", "inf", "|1|", "||"]
    script = parse_smtlib("".join(f"(declare-const {symbol} Real)" for symbol in symbols))
    assert script.variables == ("a_b_1", "a_b", "a_b_3", "_inf", "_1", "_")


def test_deep_scripts_are_read_up_to_the_limit():
    lets = "".join(f"(let ((a{i + 1} (and a{i} a{i}))) " for i in range(3000))
    assert rows_of(f"(assert (let ((a0 (<= x y))) {lets} a3000{')' * 3002}") == "x <= y"
    with pytest.raises(InputError, match="nest past the limit"):
        parse_smtlib("(" * (limits.MAX_SMTLIB_NESTING + 1))


@pytest.mark.parametrize("body", ["(f{0} (f{0} a))", "(let ((b (f{0} a))) (max b b))", "(f{1} a)"])
def test_exponential_and_endless_definitions_are_refused(body, monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNFOLDING", 2)
    chain = (f"(define-fun f{i + 1} ((a Real)) Real {body.format(i, i + 1)})" for i in range(60))
    with pytest.raises(InputError, match="unfold past the limit"):
        rows_of(f"(define-fun f0 ((a Real)) Real a) {''.join(chain)} (assert (<= x (f60 y)))")


def test_recursion_is_refused_by_its_depth(monkeypatch):
    monkeypatch.setattr(limits, "MAX_SMTLIB_NESTING", 100)
    with pytest.raises(InputError, match="definitions nest past the limit of 100"):
        rows_of("(define-fun f ((a Real)) Real (f a)) (assert (<= x (f y)))")


def random_term(rng, depth):
    if depth == 0 or rng.random() < 0.3:
        return rng.choice((*NAMES, *NAMES, "1.0", "(- 0.5)"))
    a, b = random_term(rng, depth - 1), random_term(rng, depth - 1)
    shapes = ("(max2 {} {})", "(+ {} 1.0)", "(- {} {})", "(- {})", "(* 2.0 {})")
    return rng.choice((*shapes, "(ite (< {0} {1}) {0} {1})", "(ite (> {1} {0}) {1} {0})")).format(
        a, b
    )


def random_formula(rng, depth):
    if depth == 0 or rng.random() < 0.3:
        lesser = rng.choice(("x", "x", "(max2 x y)", random_term(rng, 2)))
        return f"({rng.choice(('<', '<=', '<=', '=', '>=', '>'))} {lesser} {random_term(rng, 2)})"
    a, b = random_formula(rng, depth - 1), random_formula(rng, depth - 1)
    return rng.choice(("(or {} {})", "(or {} {})", "(and {} {})", "(not {})", "(=> {} {})")).format(
        a, b
    )


def as_z3(system):
    def value(term):
        return (z3.Real(term.variable) if term.variable else 0) + z3.RealVal(Fraction(term.offset))

    def below(left, right):
        return right.infinite or (
            value(left) < value(right) if right.germ else value(left) <= value(right)
        )

    return z3.And([z3.Or([below(a, b) for b in row.right]) for row in system for a in row.left])


def test_whatever_is_accepted_means_what_z3_reads():
    rng, solver, accepted = random.Random(5), z3.Solver(), 0
    for _ in range(600):
        text = f"{HEADER}(assert {random_formula(rng, 2)})"
        try:
            system = parse_smtlib(text).system
        except InputError:
            continue
        accepted += 1
        assert solver.check(z3.And(z3.parse_smt2_string(text)) != as_z3(system)) == z3.unsat, text
    assert accepted > 100


def test_our_own_scripts_read_back_with_their_points_at_minus_infinity():
    rng, names, values = random.Random(6), ("and", "val.ite", "x"), VALUES[::2]
    assert any(None in point.values() for point in grid(names, values))
    for _ in range(200):
        system = random_system(rng, names, rows=2)
        script = parse_smtlib(write_script(Case("a", "empty", names, system)))
        assert script.variables == names
        assert members(script.system, names, values) == members(system, names, values)
