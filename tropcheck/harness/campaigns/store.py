"""A campaign's folder.

`campaign.json` is the one record that a resumed campaign trusts; it holds the findings too, and is
replaced atomically. Each finding also gets a case file, named by its content, which nothing ever
overwrites. A new campaign moves the record and the report of an earlier one to `earlier/N/`.
"""

import fcntl
import hashlib
import json
import os
from itertools import count
from pathlib import Path

from tropcheck.formats.cases import VERSION as CASE_VERSION
from tropcheck.formats.cases import case_to_json
from tropcheck.formats.text import write_atomically
from tropcheck.harness.campaigns.campaign import Progress
from tropcheck.harness.campaigns.records import state_from_json, state_to_json
from tropcheck.harness.data.outcomes import Finding
from tropcheck.harness.data.settings import Campaign
from tropcheck.problems.cases import Case
from tropcheck.problems.errors import InputError

VERSION = 1
STATE = "campaign.json"
REPORT = "report.html"


def case_file_line(case: Case) -> str:
    """The case's line with the format's version, as files store it."""
    return json.dumps({**case_to_json(case, original=True), "version": CASE_VERSION}) + "\n"


class CampaignFolder:
    """Holds the folder's lock until it is closed."""

    def __init__(self, folder: Path, resume: bool = False) -> None:
        """A new campaign that finds the folder in use takes a subfolder."""
        if resume and not (folder / STATE).is_file():
            raise InputError("there is no campaign to resume here", str(folder))
        if folder.exists() and not folder.is_dir():
            raise InputError("not a folder", str(folder))
        for attempt in count(1):
            self.folder = folder if attempt == 1 else folder / f"concurrent-{attempt}"
            self.folder.mkdir(parents=True, exist_ok=True)
            self._lock = os.open(self.folder / ".lock", os.O_RDWR | os.O_CREAT, 0o666)
            try:
                fcntl.flock(self._lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
                break
            except BlockingIOError:
                self.close()
                if resume:
                    raise InputError("the campaign is still running", str(folder)) from None
        self._inherited = not resume
        self._written = 0

    @property
    def report(self) -> Path:
        return self.folder / REPORT

    @property
    def is_written(self) -> bool:
        """Whether the folder's record is that of this campaign."""
        return not self._inherited and (self.folder / STATE).exists()

    def path_of(self, finding: Finding) -> Path:
        digest = hashlib.sha256(case_file_line(finding.case).encode()).hexdigest()
        return self.folder / f"finding-{finding.case.kind}-{digest[:10]}.jsonl"

    def save(self, campaign: Campaign, progress: Progress) -> None:
        if self._inherited:
            self._set_aside()
        state = {"version": VERSION, **state_to_json(campaign, progress)}
        write_atomically(self.folder / STATE, json.dumps(state) + "\n")
        for finding in progress.findings[self._written :]:
            if not (path := self.path_of(finding)).exists():
                write_atomically(path, case_file_line(finding.case))
            self._written += 1

    def load(self) -> tuple[Campaign, Progress]:
        file = self.folder / STATE
        try:
            state = json.loads(file.read_bytes())
            if (version := state["version"]) == VERSION:
                return state_from_json(state)
        except (ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
            raise InputError(f"the campaign's record is damaged ({error!r})", str(file)) from None
        raise InputError(f"its format version is {version!r}; this one reads {VERSION}", str(file))

    def close(self) -> None:
        os.close(self._lock)

    def _set_aside(self) -> None:
        self._inherited = False
        files = [path for path in (self.folder / STATE, self.report) if path.exists()]
        if files:
            archives = (self.folder / "earlier" / str(number) for number in count(1))
            archive = next(path for path in archives if not path.exists())
            archive.mkdir(parents=True)
            for path in files:
                path.rename(archive / path.name)
