"""What users stored with an earlier release opens whole. The files beside this one never change."""

import json
import os
import shutil
import sys
from pathlib import Path

import pytest

HERE = Path(__file__).parent
VERSIONS = pytest.mark.parametrize("folder", sorted(HERE.glob("version-*")), ids=lambda p: p.name)


@VERSIONS
def test_stored_evidence_still_proves_its_answers(cli, folder):
    done = cli("verify", folder / "cases.jsonl", folder / "answers.jsonl", "--json")
    report = json.loads(done.stdout)
    assert (done.returncode, report["agreed"]) == (0, 6)
    assert report["oracles"]["certificate"] == {"confirmed": 5}


@VERSIONS
def test_a_stored_campaign_resumes_with_its_findings(cli, folder, tmp_path):
    shutil.copytree(folder / "campaign", tmp_path / "campaign")
    shutil.copytree(HERE.parents[1] / "examples", tmp_path / "examples")
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    options = ["--resume", "--out", "campaign", "--cases", 8, "--jobs", 1, "--json"]
    report = json.loads(cli("fuzz", *options, env=os.environ | {"PATH": path}).stdout)
    stored = {file.name for file in (folder / "campaign").glob("finding-*")}
    assert report["cases"] == 8
    assert stored and stored <= {Path(finding["file"]).name for finding in report["findings"]}
    for name in stored:
        assert json.loads(cli("solve", folder / "campaign" / name).stdout)["status"] == "ok"
