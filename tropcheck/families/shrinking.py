"""Minimises a failing case.

A *pass* is a generator of candidates, boldest first. One loop runs the passes in turn and moves to
any candidate that is valid, within the restrictions, smaller in the order of `size` and still
failing. The order is well-founded, so the loop ends. Passes come in tiers, and a tier runs only
when those before it have nothing more to give. Then *tidying* passes, which keep the size, give
the result standard names and a standard order, so that one fault tends to give one case.

A case that keeps the text which it was read from is first shrunk as text, by the same loop.
"""

import time
from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import islice
from math import inf
from typing import Generic, TypeVar

from tropcheck.families import family_of
from tropcheck.families.restrictions import UNRESTRICTED, Restrictions
from tropcheck.formats.case_rules import flaw_of
from tropcheck.problems.cases import Case
from tropcheck.problems.errors import InputError

_TIDYING_ATTEMPTS = 6
_CHARACTERS_FOR_AN_ATTEMPT = 5

Draft = TypeVar("Draft", Case, str)
Pass = Callable[[Draft], Iterator[Draft | Callable[[], Draft]]]
"""A candidate that is costly to make comes as a function, since a pass that resumes skips many."""


class _Spent(Exception):
    """The attempts or the time are used up."""


def size(case: Case) -> tuple[int, ...]:
    return family_of(case.kind).size(case)


def _key(case: Case | str) -> Hashable:
    if isinstance(case, str):
        return hash(case)  # A collision only costs a candidate, and long texts need not be kept.
    vectors = [tuple(tuple(point.items()) for point in part) for part in (case.points, case.rays)]
    return replace(case, points=(), rays=()), *vectors


class _Descent(Generic[Draft]):
    """Descends from `draft`, which is a case or a text. `case` is what the draft stands for."""

    def __init__(
        self,
        case: Case,
        draft: Draft,
        complete: Callable[[Draft], Case | None],
        size: Callable[[Draft], tuple[int, ...]],
        still_fails: Callable[[Case], bool],
        deadline: float,
    ) -> None:
        """`complete` gives None for a draft that must not be tried."""
        self.draft: Draft = draft
        self._complete: Callable[[Draft], Case | None] = complete
        self._size: Callable[[Draft], tuple[int, ...]] = size
        self.case, self.size, self.tried = case, size(draft), {_key(draft)}
        self._still_fails = still_fails
        self._deadline, self.attempts_left = deadline, 0

    def consider(self, draft: Draft, tidying: bool = False) -> bool:
        if time.monotonic() > self._deadline:
            raise _Spent
        if (key := _key(draft)) in self.tried:
            return False
        try:
            new_size = self._size(draft)
        except InputError:  # An edit of a text may leave one that cannot be parsed.
            return False
        if not (new_size <= self.size if tidying else new_size < self.size):
            return False
        if (candidate := self._complete(draft)) is None:
            return False
        if self.attempts_left <= 0:
            raise _Spent
        self.attempts_left -= 1
        self.tried.add(key)
        if not self._still_fails(candidate):
            return False
        self.case, self.draft, self.size = candidate, draft, new_size
        return True

    def run(self, one_pass: Pass[Draft]) -> bool:
        """After a success the pass resumes where it was: what failed before mostly fails again."""
        start, position = self.case, 0
        while True:
            for draft in islice(one_pass(self.draft), position, None):
                if self.consider(draft() if callable(draft) else draft):
                    break
                position += 1
            else:
                return self.case is not start

    def descend(self, tiers: Sequence[Sequence[Pass[Draft]]]) -> None:
        tier = 0
        with suppress(_Spent):
            while tier < len(tiers):
                progress = [self.run(one_pass) for one_pass in tiers[tier]]
                tier = 0 if any(progress) else tier + 1

    def tidy(self, passes: Sequence[Callable[[Draft], Iterator[Draft]]]) -> None:
        with suppress(_Spent):
            for one_pass in passes:
                for draft in one_pass(self.draft):
                    if draft == self.draft or self.consider(draft, tidying=True):
                        break


def shrink(
    case: Case,
    still_fails: Callable[[Case], bool],
    *,
    restrictions: Restrictions = UNRESTRICTED,
    max_attempts: int = 2000,
    seconds: float = inf,
) -> Case:
    """A smallest failing case found within `seconds` and `max_attempts` calls of `still_fails`.

    It keeps its id and kind. Candidates have no `expect` and no `note`, which would not be true of
    them; if none fails, `case` itself comes back.
    """
    start = smallest = replace(case, expect=None, note=None)
    family, deadline, is_done = family_of(case.kind), time.monotonic() + seconds, False
    if case.original is not None:
        from tropcheck.families.files.texts import TEXT_FORMATS, reread

        form = TEXT_FORMATS[case.original.format]
        text = form.text(case)
        texts = _Descent(start, text, partial(reread, start), form.size, still_fails, deadline)
        texts.attempts_left = max_attempts + len(text) // _CHARACTERS_FOR_AN_ATTEMPT
        texts.descend(form.tiers)
        smallest, is_done = texts.case, form.essential

    def if_valid(candidate: Case) -> Case | None:
        is_valid = not flaw_of(candidate) and family.is_valid(candidate)
        return candidate if is_valid and restrictions.admits(candidate) else None

    if not is_done:
        cases = _Descent(smallest, smallest, if_valid, size, still_fails, deadline)
        reserve = min(_TIDYING_ATTEMPTS, max_attempts // 10)
        cases.attempts_left = max_attempts - reserve
        cases.descend(family.tiers)
        cases.attempts_left += reserve
        cases.tidy(() if restrictions.own_names else family.tidying)
        smallest = cases.case
    return case if smallest is start else smallest
