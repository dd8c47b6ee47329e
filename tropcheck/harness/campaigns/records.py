"""A campaign, its progress and its findings as JSON, and back."""

from collections import Counter
from dataclasses import asdict, fields
from typing import Any

from tropcheck.families.restrictions import Restrictions
from tropcheck.formats.answers import answer_from_json, answer_to_json
from tropcheck.formats.cases import case_from_json, case_to_json
from tropcheck.formats.json_fields import point_to_json
from tropcheck.harness.campaigns.campaign import Progress
from tropcheck.harness.campaigns.triage import Group, Triage
from tropcheck.harness.data.outcomes import Failure, Finding
from tropcheck.harness.data.settings import Campaign, Setup
from tropcheck.harness.data.tally import UNDECIDED_RESULTS, Tally

Json = dict[str, Any]

_TABLES = ("results", "verdicts", "paths", "checks", "declined_features")


def failure_to_json(failure: Failure) -> Json:
    """Its fields, with the case and the answers as their lines have them."""
    record = {field.name: getattr(failure, field.name) for field in fields(failure)}
    record["case"] = case_to_json(failure.case, original=True)
    for key in ("answer", "reference"):
        record[key] = record[key] and answer_to_json(record[key])
    record["point"] = None if failure.point is None else point_to_json(failure.point)
    return record


def finding_to_json(finding: Finding) -> Json:
    """The failure's keys, and the finding's own."""
    return {
        **failure_to_json(finding.failure),
        "reproducible": finding.reproducible,
        "cut_short": finding.cut_short,
        "index": finding.index,
        "hits": finding.hits,
    }


def _finding_from_json(record: Json) -> Finding:
    parts = {field.name: record[field.name] for field in fields(Failure)}
    parts["case"] = case_from_json(parts["case"])
    for key in ("answer", "reference"):
        parts[key] = parts[key] and answer_from_json(parts[key])
    parts["point"] = answer_from_json({"id": 0, "status": "ok", "witness": parts["point"]}).witness
    parts["oracles"] = tuple(parts["oracles"])
    rest = {key: record[key] for key in ("reproducible", "index", "hits")}
    return Finding(Failure(**parts), cut_short=record.get("cut_short", False), **rest)


def counts_to_json(tally: Tally) -> Json:
    """What `--json` prints: cases = agreed + undecided + failed."""
    return {
        "cases": tally.cases,
        "agreed": tally.agreed,
        "undecided": tally.undecided,
        "failed": tally.failed,
        **{result: tally.count(result) for result in UNDECIDED_RESULTS},
        "unchecked": tally.unchecked,
        "largest": tally.largest,
        "kinds": {
            kind: {**counts, "verdicts": tally.verdicts[kind], "paths": tally.paths[kind]}
            for kind, counts in tally.results.items()
        },
        "oracles": tally.checks,
    }


def state_to_json(campaign: Campaign, progress: Progress) -> Json:
    """All that is needed to resume."""
    return {
        "campaign": asdict(campaign),
        "seconds": progress.seconds,
        "tally": vars(progress.tally),
        "groups": {key: asdict(group) for key, group in progress.triage.groups.items()},
        "findings": [finding_to_json(finding) for finding in progress.findings],
    }


def state_from_json(record: Json) -> tuple[Campaign, Progress]:
    """Keys that an earlier release did not write get their defaults."""
    chosen = record["campaign"]["setup"]
    setup = Setup(
        **chosen
        | {key: tuple(chosen.get(key, ())) for key in ("kinds", "oracles", "around")}
        | {"restrictions": Restrictions(**chosen["restrictions"])}
    )
    counted = record["tally"]
    plain = {key: counted[key] for key in ("doubts", "breakdowns", "cases")}
    plain |= {key: counted[key] for key in ("unchecked", "largest", "slowed") if key in counted}
    tally = Tally(features=Counter(counted["features"]), **plain)
    tally.out_of_scope.update(counted.get("out_of_scope", {}))
    for table in _TABLES:
        for key, counts in counted.get(table, {}).items():
            getattr(tally, table)[key].update(counts)
    groups = {key: Group(**group) for key, group in record["groups"].items()}
    triage = Triage(groups, [_finding_from_json(finding) for finding in record["findings"]])
    campaign = Campaign(**record["campaign"] | {"setup": setup})
    return campaign, Progress(tally, triage, record["seconds"])
