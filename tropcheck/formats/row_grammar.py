"""The general parser of rows: everything that a person may write, down to canonical rows.

    row   = chain (("and" | ";") chain)* ";"?
    chain = sum (relation sum)+
    sum   = sign* atom (sign+ atom)*
    atom  = number | name | inf | eps | "(" sum ")" | ("max" | "min") "(" sum ("," sum)* ")"

A sum has the value `max(plus) - max(minus)`. Whatever is subtracted moves to the other side of the
relation, which is how `x - y <= 3` comes to mean `x <= y + 3`, also where a variable is -inf. A sum
with a `min` is a list of such values, and each gives a row.

Min-plus text is mirrored as it is read: numbers, eps and inf change sign, min and max change
places, and so do the sides of a relation. The rest of the parser knows only max-plus.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import pairwise, product
from math import prod
from typing import NamedTuple

from tropcheck.formats import limits
from tropcheck.formats.numbers import checked, parse_number
from tropcheck.formats.text import quote
from tropcheck.formats.tokens import DISJUNCTION, RELATIONS, Token, tokenise
from tropcheck.problems.errors import InputError
from tropcheck.problems.rows import Row, Semiring, System, Term, Terms

Side = Terms

ZERO: Side = (Term(None),)
_TWO_VARIABLES = "a sum of two variables is not tropical: a term has at most one"
_MOST_MINIMA = 10_000
_DECIMAL_COMMA = "a decimal comma: write a point, as in 2.5, and no thousands separator"
_MIRRORED_WORDS = {
    "max": "min",
    "min": "max",
    "greater": "lesser",
    "x <= ": "x >= ",
    "subtracted, as in x <= y - eps": "added, as in x >= y + eps",
    "inf is allowed": "-inf is allowed",
}
# A quotation is the user's own text, so it is matched whole and left alone.
_TO_MIRROR = re.compile(rf"'[^']*'(?!\w)|\b(?:{'|'.join(_MIRRORED_WORDS)})\b")


class _Sum(NamedTuple):
    """`max(plus) - max(minus)`. `special` is its first eps or +inf, allowed in few places."""

    plus: Side
    minus: Side = ()
    special: Token | None = None


class _Least(NamedTuple):
    """The least of these sums. `minimum` is the `min` that makes them several."""

    sums: list[_Sum]
    minimum: Token | None = None


def strength(term: Term) -> tuple[bool, object, bool]:
    """Orders the coefficients of one variable."""
    return term.infinite, term.offset, not term.germ


def finite_somewhere(side: Side) -> Row:
    """The row which says that the side is not -inf."""
    return Row(ZERO, tuple(dict.fromkeys(Term(term.variable, infinite=True) for term in side)))


def all_finite(names: Sequence[str]) -> System:
    return tuple(finite_somewhere((Term(name),)) for name in names)


def has_constant(side: Side) -> bool:
    return any(term.variable is None for term in side)


def strictly_less(left: Side, right: Side) -> System:
    """The rows of the true strict order, which unlike a germ fails at -inf < -inf."""
    germs = Row(left, tuple(term._replace(germ=True) for term in right))
    if has_constant(left) or has_constant(right):
        return (germs,)
    return (germs, finite_somewhere(right)) if left else (finite_somewhere(right),)


def _has_variable(side: Side) -> bool:
    return any(term.variable is not None for term in side)


def _fail(cause: str, token: Token) -> InputError:
    return InputError(cause, column=token.column)


def _add(one: Side, other: Side, token: Token, cause: str = _TWO_VARIABLES) -> Side:
    """The sum of two maxima, of which at most one may have variables."""
    if _has_variable(other):
        if _has_variable(one):
            raise _fail(cause, token)
        one, other = other, one
    if not one or not other:
        if any(term.infinite for term in (*one, *other)):
            raise _fail("inf - inf has no value", token)
        return ()
    shift = max(other, key=strength)
    try:
        return tuple(
            Term(term.variable, infinite=True)
            if term.infinite or shift.infinite
            else Term(term.variable, checked(term.offset + shift.offset), term.germ or shift.germ)
            for term in one
        )
    except InputError as error:
        raise _fail(error.cause, token) from None


def _negate(value: _Sum, token: Token) -> _Sum:
    if value.special or not value.plus:
        raise _fail("eps and inf cannot stand inside what is subtracted", token)
    if _has_variable(value.plus):
        return _Sum(value.minus or ZERO, value.plus)
    constant = (Term(None, -max(term.offset for term in value.plus)),)
    return _Sum(_add(value.minus or ZERO, constant, token))


def _total(atoms: Sequence[_Sum], tokens: Sequence[Token]) -> _Sum:
    # Constants are gathered apart and added once, so that a long sum takes linear time.
    constant = ZERO
    plus: Side = ()
    minus: Side = ()
    special = None
    for atom, token in zip(atoms, tokens, strict=True):
        if _has_variable(atom.plus) or (len(atom.plus) > 1 and not plus):
            if _has_variable(plus):
                raise _fail(_TWO_VARIABLES, token)
            constant, plus = _add(constant, plus or ZERO, token), atom.plus
        else:
            constant = _add(constant, atom.plus, token)
        if minus and atom.minus:
            raise _fail("two variables are subtracted, which is not tropical", token)
        minus, special = minus or atom.minus, special or atom.special
    return _Sum(_add(plus, constant, tokens[-1]) if plus else constant, minus, special)


def _maximum(sums: Sequence[_Sum], opening: Token) -> _Sum:
    if any(value.minus != sums[0].minus for value in sums):
        raise _fail("the terms of this max subtract different variables: not tropical", opening)
    special = next((value.special for value in sums if value.special), None)
    return _Sum(tuple(term for value in sums for term in value.plus), sums[0].minus, special)


def _distributed(parts: Sequence[_Least], join: Callable[[Sequence[_Sum]], _Sum]) -> _Least:
    """Both + and max distribute over min."""
    minimum = next((part.minimum for part in parts if part.minimum), None)
    if minimum and len(parts) > 1 and len(parts) * prod(len(p.sums) for p in parts) > _MOST_MINIMA:
        raise _fail(f"this min unfolds past the limit of {_MOST_MINIMA:,} terms", minimum)
    return _Least([join(sums) for sums in product(*(part.sums for part in parts))], minimum)


class _Parser:
    def __init__(self, text: str, lookup: Callable[[str], Term], semiring: Semiring) -> None:
        self._tokens = tokenise(text)
        self._next = 0
        self._lookup, self._is_min = lookup, semiring == "min"

    def _peek(self) -> Token:
        return self._tokens[self._next]

    def _take(self) -> Token:
        self._next += 1
        return self._tokens[self._next - 1]

    def _joins_digits(self, index: int) -> bool:
        """Whether that token is a comma with a digit right before and after it."""
        if self._tokens[index].kind != ",":
            return False
        before, comma, after = self._tokens[index - 1 : index + 2]
        return (
            before.kind == after.kind == "number"
            and before.column + len(before.text) == comma.column == after.column - 1
        )

    def _unexpected(self, wanted: str) -> InputError:
        """The error for the token that follows a whole sum."""
        before, token = self._tokens[self._next - 1], self._peek()
        if self._joins_digits(self._next):
            return _fail(_DECIMAL_COMMA, token)
        if before.kind == "name" and token.kind == "(":
            return _fail(f"unknown function {quote(before.text)}: there are max and min", before)
        if token.text.lower() == "or":
            return _fail(DISJUNCTION, token)
        if before.kind == "number" and token.kind in ("name", "max", "eps", "("):
            cause = "a product is not tropical, or + or - is missing"
            return _fail(f"{quote(token.text)} follows a number: {cause}", token)
        found = "the row ends" if token.kind == "end" else f"found {quote(token.text)}"
        return _fail(f"expected {wanted}, but {found}", token)

    def chains(self) -> Iterator[tuple[list[_Least], list[Token]]]:
        if self._peek().kind == "end":
            raise _fail("the row is empty", self._peek())
        while True:
            sides, relations = [self._sum(0)], []
            while self._peek().kind in RELATIONS:
                relations.append(self._take())
                sides.append(self._sum(0))
            if not relations:
                raise self._unexpected("<=, <, =, >= or >")
            joint = self._peek()
            if joint.kind not in ("end", ";") and joint.text.lower() != "and":
                raise self._unexpected("the end of the row")
            yield sides, relations
            if self._take().kind == "end" or (joint.text == ";" and self._peek().kind == "end"):
                return

    def lone_sum(self) -> _Least:
        value = self._sum(0)
        if self._peek().kind != "end":
            raise self._unexpected("the end of the side")
        return value

    def _sum(self, depth: int) -> _Least:
        tokens: list[Token] = []
        atoms: list[_Least] = []
        while not atoms or self._peek().kind in ("+", "-"):
            negative = False
            while self._peek().kind in ("+", "-"):
                negative ^= self._take().kind == "-"
            tokens.append(self._peek())
            atoms.append(self._signed_atom(negative, depth))
        return _distributed(atoms, lambda sums: _total(sums, tokens))

    def _signed_atom(self, negative: bool, depth: int) -> _Least:
        token = self._take()
        negative ^= self._is_min and token.kind in ("number", "inf", "eps")
        if token.kind == "inf":
            return _Least([_Sum(()) if negative else _Sum((Term(None, infinite=True),), (), token)])
        if token.kind == "eps":
            if not negative:
                raise _fail("eps can only be subtracted, as in x <= y - eps", token)
            return _Least([_Sum((Term(None, germ=True),), (), token)])
        if token.text.lower() == "min" and self._peek().kind == "(":
            value = self._group(token._replace(kind="min"), depth + 1)
        elif token.kind in ("(", "max"):
            value = self._group(token, depth + 1)
        elif token.kind in ("number", "name"):
            try:
                named, name = token.kind == "name", token.text.replace(" ", "")
                term = self._lookup(name) if named else Term(None, parse_number(token.text))
            except InputError as error:
                if named and self._peek().kind == "(":
                    raise self._unexpected("") from None
                raise _fail(error.cause, token) from None
            value = _Least([_Sum((term,))])
        else:
            found = "the row ends" if token.kind == "end" else f"found {quote(token.text)}"
            raise _fail(f"expected a variable, a number or max(...), but {found}", token)
        if negative and value.minimum:
            raise _fail("a min cannot be subtracted: add it to the other side", value.minimum)
        return _Least([_negate(value.sums[0], token)]) if negative else value

    def _group(self, opening: Token, depth: int) -> _Least:
        if depth > limits.MAX_NESTING:
            raise _fail(f"brackets nest past the limit of {limits.MAX_NESTING}", opening)
        listing = opening.kind != "("
        if listing and self._is_min:
            opening = opening._replace(kind="min" if opening.kind == "max" else "max")
        if listing and self._take().kind != "(":
            raise _fail(f"{opening.kind} needs brackets, as in {opening.kind}(x, y)", opening)
        parts, commas = [self._sum(depth)], []
        while listing and self._peek().kind == ",":
            commas.append(self._next)
            self._take()
            parts.append(self._sum(depth))
        if self._peek().kind != ")":
            raise self._unexpected("',' or ')'" if listing else "')'")
        self._take()
        self._check_commas(commas)
        if opening.kind == "min" and commas:
            return _Least([value for part in parts for value in part.sums], opening)
        return _distributed(parts, lambda sums: _maximum(sums, opening))

    def _check_commas(self, commas: list[int]) -> None:
        """`max(x+2,5)` has two terms, but in `max(x + 2,5, y)` the commas differ for a reason."""
        tokens = self._tokens
        if any(tokens[index + 1].column > tokens[index].column + 1 for index in commas):
            for index in filter(self._joins_digits, commas):
                cause = "a decimal comma? Write a point, or a space after a comma between terms"
                raise _fail(cause, tokens[index])


def _related(lesser: _Least, relation: Token, greater: _Least) -> Iterator[Row]:
    if relation.kind in (">", ">="):
        lesser, greater = greater, lesser
    if minimum := lesser.minimum or (greater.minimum if relation.kind == "=" else None):
        cause = "min can stand only on the greater side: elsewhere its set is not max-plus convex"
        way_out = "for min-plus rows, add the line `semiring min` or give --semiring min"
        raise _fail(f"{cause}; {way_out}", minimum)
    for value in greater.sums:
        yield from _compare(lesser.sums[0], relation, value)


def _compare(lesser: _Sum, relation: Token, greater: _Sum) -> System:
    if special := lesser.special or (greater.special if len(relation.kind) == 1 else None):
        cause = f"{special.kind} is allowed only on the greater side of <= or >="
        raise _fail(cause, special)
    cause = "a difference of variables can only be compared with a number, as in x - y <= 3"
    left = _add(lesser.plus, greater.minus, relation, cause) if greater.minus else lesser.plus
    right = _add(greater.plus, lesser.minus, relation, cause) if lesser.minus else greater.plus
    if relation.kind == "=":
        return Row(left, right), Row(right, left)
    return strictly_less(left, right) if len(relation.kind) == 1 else (Row(left, right),)


@contextmanager
def _errors_in(semiring: Semiring) -> Iterator[None]:
    """Words the parser's errors for the text that the user wrote."""
    try:
        yield
    except InputError as error:
        if semiring == "max":
            raise
        cause = _TO_MIRROR.sub(lambda word: _MIRRORED_WORDS.get(word[0], word[0]), error.cause)
        raise InputError(cause, column=error.column) from None


def parse_written_row(
    text: str, lookup: Callable[[str], Term], semiring: Semiring = "max"
) -> System:
    """The canonical rows of a written one. `lookup` gives a name's bare term, or raises."""
    rows: list[Row] = []
    with _errors_in(semiring):
        for sides, relations in _Parser(text, lookup, semiring).chains():
            for one, other in pairwise(relation for relation in relations if relation.kind != "="):
                if one.kind[0] != other.kind[0]:
                    raise _fail("a chain must run in one direction: write two rows", other)
            for relation, (left, right) in zip(relations, pairwise(sides), strict=True):
                if semiring == "min":
                    left, right = right, left
                rows += _related(left, relation, right)
    return tuple(rows)


def parse_written_sum(
    text: str, lookup: Callable[[str], Term], semiring: Semiring
) -> tuple[Side, Side]:
    """The two sides of `side - side`. The second has no term if no variable is subtracted."""
    with _errors_in(semiring):
        (value, *_), minimum = _Parser(text, lookup, semiring).lone_sum()
        if minimum:
            raise _fail("a side is a max of terms, and cannot hold a min", minimum)
        if special := value.special:
            raise _fail(f"{special.kind} is allowed only in a row", special)
    return value.plus, value.minus
