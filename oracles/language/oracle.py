"""Answers and judges queries from the text of a UPPAAL model, and never from its network."""

from tropcheck.formats.uppaal import parse_document
from tropcheck.formats.uppaal.query_texts import parse_query
from tropcheck.formats.uppaal.syntax import Unsupported
from tropcheck.problems.answers import Answer, Status
from tropcheck.problems.budget import Budget
from tropcheck.problems.cases import Case, is_large, text_of
from tropcheck.problems.errors import InputError, LimitReached
from tropcheck.problems.kinds.automata import claims_reached
from tropcheck.problems.solvers import ALWAYS, NEVER, Judgement, Traits

from .interpreter import Interpreter
from .replay import Replay
from .search import reaches_target
from .system import System
from .transitions import Transitions
from .values import Doubt, Failure


class LanguageOracle:
    """Decides small models, and replays runs on models of any size."""

    kinds = ("query",)
    traits = Traits(
        lambda case: ALWAYS if text_of(case, "uppaal") and not is_large(case) else NEVER, turn=1
    )

    def solve(self, case: Case, seconds: float | None = None) -> Answer:
        """The status is `error` if a run-time error is reachable and no run settles the query."""
        try:
            model = _read(case, Budget(seconds))
            reached = reaches_target(model)
        except Exception as error:
            return Answer(case.id, *_explain(error))
        return Answer(case.id, satisfied=reached == (model.query.quantifier == "E<>"))

    def judge(self, case: Case, answer: Answer, seconds: float | None = None) -> Judgement:
        """Replays the run of an answer that claims to reach the query's target."""
        if answer.run is None or not claims_reached(case, answer):
            return Judgement("undecided", "the answer has no run to replay")
        replay = None
        try:
            model = _read(case, Budget(seconds))
            assert case.model and case.original
            names = [process.name for process in case.model.processes]
            replay = Replay(model, list(zip(names, case.original.origins, strict=True)))
            replay.follow(answer.run)
        except Exception as error:
            status, reason = _explain(error)
            if status != "error":
                return Judgement("undecided", reason)
            place = replay.place if replay else "at the start"
            return Judgement("refuted", f"the run fails {place}: {reason}", exact=True)
        return Judgement("confirmed", "the run replays on the model's text", exact=True)


def _read(case: Case, budget: Budget) -> Transitions:
    text = text_of(case, "uppaal")
    if text is None or case.query is None or case.query.text is None:
        raise Unsupported("the case was not read from UPPAAL's text")
    with budget.reading():
        document, query = parse_document(text), parse_query(case.query.text)
    return Transitions(System(document, Interpreter(budget)), query)


def _explain(error: Exception) -> tuple[Status, str]:
    if isinstance(error, Doubt):
        return "unknown", f"the reference does not say whether a run meets this error: {error}"
    if isinstance(error, Failure):
        return "error", str(error)
    if isinstance(error, InputError):
        return "unsupported", str(error)
    if isinstance(error, LimitReached):
        return "unknown", str(error)
    # Nothing here checks types, so a model that is ill-typed or too deep can raise anything.
    return "unknown", f"the model cannot be interpreted: {error!r}"
