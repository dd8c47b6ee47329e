"""A cold machine: nobody waits for the compiler, and no builder outlives its parent."""

import json
import os
import subprocess
import sys
import time
from math import inf

import pytest

from benchmarks import models
from tests.harness.doubles import is_running, wait_until
from tropcheck import kernels, parse_model, reach
from tropcheck.kernels import builder
from tropcheck.kernels.direct import DIRECT


@pytest.fixture
def cold(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    monkeypatch.delenv("TROPCHECK_KERNELS", raising=False)
    monkeypatch.setattr(builder, "_PATIENCE_SECONDS", 0)
    return tmp_path / "tropcheck"


def test_a_short_campaign_compiles_nothing_and_says_so(cli, cold):
    done = cli("fuzz", "--kinds", "empty", "--cases", 20, "--seed", 1, "--jobs", 1, "--json")
    paths = json.loads(done.stdout)["kinds"]["empty"]["paths"]
    assert paths["interpreted"] and "compiled" not in paths and "compiling" not in done.stderr


def test_a_search_changes_over_when_its_kernels_arrive(monkeypatch):
    paths = iter([None, None, DIRECT])
    monkeypatch.setattr(kernels, "direct_path", lambda *_: next(paths))
    monkeypatch.setattr("tropcheck.timed.search.scheduler._HEAD_START", 10)
    monkeypatch.setattr("tropcheck.timed.search.scheduler._WORK_BETWEEN_LOOKS", 10)
    model = parse_model(models.fischer(3).text)
    labels = [label for p in model.processes for at in p.locations for label in at.labels]
    assert reach(model, labels[:2], merge="none").reachable is False
    assert next(paths, "used up") == "used up"


def test_one_builder_runs_at_a_time_and_is_tried_once(cold, monkeypatch):
    monkeypatch.setattr(builder, "_PROGRAM", "import os; os.read(0, 1)")
    first, second = builder.Builder(), builder.Builder()
    assert first.miss("systems", inf) and second.miss("systems", inf)
    assert second._process is None
    first._process.stdin.close()
    first._process.stdin = None
    wait_until(lambda: not first.miss("systems", inf))


@pytest.mark.parametrize(("lost", "left", "waits"), [(0, 60, 0), (20, 60, 1), (20, 5, 0)])
def test_the_builder_is_waited_for_once_enough_of_its_work_was_lost(
    cold, monkeypatch, lost, left, waits
):
    monkeypatch.setattr(builder, "_PROGRAM", "import time; time.sleep(0.3)")
    own = builder.Builder()
    own.miss("automata", time.monotonic() + left)
    (cold / "automata.lost").write_text(str(lost))
    process = own._process
    own._at_exit()
    assert (process.returncode == 0) == waits != (cold / "automata.lost").exists()


def test_the_builder_ends_with_a_parent_that_is_killed(cold):
    program = (
        "import os; from tropcheck.kernels import builder;"
        "print(builder.start('automata').pid, flush=True); os.kill(os.getpid(), 9)"
    )
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, env=os.environ)
    assert done.returncode == -9
    wait_until(lambda: not is_running(int(done.stdout)))
