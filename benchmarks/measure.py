"""Time and peak memory of a function or a command, each in a fresh process with a hard limit."""

import multiprocessing
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Sequence
from multiprocessing.connection import Connection
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple

TROPCHECK = str(Path(sys.executable).with_name("tropcheck"))


class Sample(NamedTuple):
    """`result` is None where the limit came first; `seconds` is then a lower bound."""

    seconds: float
    megabytes: float
    result: Any


def peak_megabytes(process: int | str = "self") -> float:
    """0 where there is no /proc. `getrusage` will not do: it counts the parent's memory too."""
    try:
        found = re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{process}/status").read_text())
    except OSError:
        return 0
    return int(found[1]) / 1024 if found else 0


def timed(work: Callable[[], Any], repeats: int = 1) -> tuple[float, Any]:
    """The median seconds of the work, and its result."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return median(times), result


def _serve(pipe: Connection, prepare: Callable[..., Callable[[], Any]], *arguments: Any) -> None:
    work = prepare(*arguments)
    pipe.send("ready")
    seconds, result = timed(work)
    if seconds < 0.05:
        seconds, result = timed(work, repeats=21)
    pipe.send(Sample(seconds, peak_megabytes(), result))


def in_child(prepare: Callable[..., Callable[[], Any]], *arguments: Any, limit: float) -> Sample:
    """Measures the function that `prepare(*arguments)` returns. Preparing is not timed."""
    context = multiprocessing.get_context("spawn")
    reader, writer = context.Pipe(duplex=False)
    child = context.Process(target=_serve, args=(writer, prepare, *arguments))
    child.start()
    writer.close()
    try:
        reader.recv()
        if not reader.poll(limit):
            return Sample(limit, peak_megabytes(child.pid or 0), None)
        sample: Sample = reader.recv()
        return sample
    finally:
        child.kill()
        child.join()


def command(arguments: Sequence[object], limit: float = 600) -> Sample:
    """Measures a whole process. The result is its standard output."""
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        start, peak = time.perf_counter(), 0.0
        with subprocess.Popen(list(map(str, arguments)), stdout=output, stderr=errors) as process:
            while process.poll() is None:
                peak = max(peak, peak_megabytes(process.pid))
                elapsed = time.perf_counter() - start
                if elapsed > limit:
                    process.kill()
                    return Sample(limit, peak, None)
                time.sleep(0.001 + elapsed / 500)
        seconds = time.perf_counter() - start
        output.seek(0)
        errors.seek(0)
        if process.returncode:
            raise RuntimeError(f"{arguments} exited {process.returncode}: {errors.read()}")
        return Sample(seconds, peak, output.read())


def typical(samples: Iterable[Sample]) -> Sample:
    """The median sample, with the greatest memory. To give up early counts as slowest."""
    ordered = sorted(samples, key=lambda sample: (sample.result is None, sample.seconds))
    return ordered[len(ordered) // 2]._replace(megabytes=max(s.megabytes for s in ordered))
