"""Starts workers, kills one that passes its deadline, and lends them to threads."""

import mmap
import pickle
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from math import inf
from multiprocessing.connection import Pipe

from tropcheck.harness.data.outcomes import SUBJECT, Mishap, Outcome, Question, silence
from tropcheck.harness.data.settings import Setup
from tropcheck.harness.limits.processes import ProcessGroup, describe_exit
from tropcheck.harness.limits.watch import BEAT_SIZE, Call, read_beat
from tropcheck.harness.workers.worker import Batch, Checked, main
from tropcheck.problems.errors import LimitReached

_TICK = 0.05
# The worker must import the very modules that this process would.
_START = f"import sys; sys.path[:] = sys.argv[3:]; from {main.__module__} import main; main()"
_FAREWELL_SECONDS = 2
# Solvers leak a little on every case, so a process is replaced after this long.
_LIFETIME_SECONDS = 300
_UNEXPLAINED_DEATHS = 3


class Dismissed(Exception):
    """The worker was stopped for good while it had work.

    `waited` is how long it had then been waiting for the subject's answer.
    """

    def __init__(self, waited: float = 0.0) -> None:
        super().__init__(waited)
        self.waited = waited


class _Process:
    def __init__(self, setup: bytes) -> None:
        self.born = time.monotonic()
        self.connection, theirs = Pipe()
        with theirs, tempfile.TemporaryFile(buffering=0) as shared:
            shared.write(bytes(BEAT_SIZE))
            self.memory = mmap.mmap(shared.fileno(), BEAT_SIZE)
            handles = theirs.fileno(), shared.fileno()
            self.group = ProcessGroup(
                [sys.executable, "-c", _START, *map(str, (*handles, *sys.path))],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                pass_fds=handles,
            )
        self.connection.send_bytes(setup)

    def close(self, patience: float) -> None:
        self.connection.close()
        self.group.status(wait=patience)
        self.group.close()


class Worker:
    """A worker process, started on demand and replaced when it dies. One thread at a time."""

    def __init__(self, setup: Setup) -> None:
        self.setup = setup
        self._process: _Process | None = None
        self._dismissed = False

    def ask(self, question: Question) -> Outcome:
        return self.check([question]).outcomes[0]

    def check(self, batch: Batch) -> Checked:
        if self._process is not None and time.monotonic() - self._process.born > _LIFETIME_SECONDS:
            self.close()
        casualties: dict[Call, Mishap] = {}
        deaths = 0
        lost = 0.0
        while not self._dismissed:
            if self._process is None:
                self._process = _Process(pickle.dumps(self.setup))
            process, started = self._process, time.monotonic()
            try:
                reply = self._wait(process, batch, casualties)
            except BaseException:
                self.close(patience=0)
                raise
            if isinstance(reply, Checked):
                if reply.times:  # A batch ends with its last casualty.
                    reply.times[-1] += lost
                return reply
            if isinstance(reply, Exception):
                raise reply
            lost += time.monotonic() - started
            how = describe_exit(process.group.status(wait=1) or 0) if reply is None else ""
            self.close(patience=0)
            beat = read_beat(process.memory)
            if reply is not None:
                # It may have moved on just before the kill.
                if beat is not None and beat[1] == reply:
                    casualties[reply] = silence(self.setup.timeout)
            elif beat is not None and beat[0] < inf:
                casualties[beat[1]] = Mishap("crash", f"its process {how}")
            elif (deaths := deaths + 1) == _UNEXPLAINED_DEATHS:
                raise LimitReached(f"a worker process {how}, {deaths} times in a row")
        raise Dismissed

    def _wait(
        self, process: _Process, batch: Batch, casualties: dict[Call, Mishap]
    ) -> Checked | Exception | Call | None:
        """The reply, or the call that is overdue, or None if the process died."""
        try:
            process.connection.send((batch, casualties))
            seen, since = None, time.monotonic()
            while not process.connection.poll(_TICK):
                beat = read_beat(process.memory)
                if beat != seen:
                    seen, since = beat, time.monotonic()
                if self._dismissed:
                    asking = beat is not None and beat[1].solver == SUBJECT.encode()
                    raise Dismissed(time.monotonic() - since if asking else 0)
                if beat is not None and time.monotonic() > beat[0]:
                    return beat[1]
            reply: Checked | Exception = process.connection.recv()
        except (EOFError, OSError):
            return None
        return reply

    def dismiss(self) -> None:
        """Makes the thread that uses this worker give up. Safe from any thread."""
        self._dismissed = True

    def hang_up(self) -> None:
        """Tells an idle worker to end, without waiting for it."""
        if self._process is not None:
            self._process.connection.close()

    def close(self, patience: float = _FAREWELL_SECONDS) -> None:
        """An idle worker is given time to let its subject exit by itself."""
        if self._process is not None:
            self._process.close(patience)
            self._process = None


class Crew:
    """As many workers of one setup as threads need at once."""

    def __init__(self, setup: Setup) -> None:
        self._setup = setup
        self._lock = threading.Lock()
        self._idle: list[Worker] = []
        self._busy: set[Worker] = set()
        self._closed = False

    @contextmanager
    def lend(self) -> Iterator[Worker]:
        with self._lock:
            if self._closed:
                raise Dismissed
            worker = self._idle.pop() if self._idle else Worker(self._setup)
            self._busy.add(worker)
        try:
            yield worker
        finally:
            with self._lock:
                self._busy.remove(worker)
                if self._closed:
                    worker.close()
                else:
                    self._idle.append(worker)

    def rest(self) -> None:
        """Ends the processes of the idle workers."""
        with self._lock:
            for worker in self._idle:
                worker.hang_up()
            while self._idle:
                self._idle.pop().close()

    def close(self) -> None:
        with self._lock:
            self._closed = True
            for worker in self._busy:
                worker.dismiss()
        self.rest()
