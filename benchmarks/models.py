"""Three families of timed automata, as TChecker text with the labels that are unreachable."""

from collections.abc import Iterator
from typing import NamedTuple


class Model(NamedTuple):
    name: str
    text: str
    labels: str


def _model(name: str, lines: list[str], labels: str) -> Model:
    return Model(name, "\n".join([f"system:{name.replace('-', '_')}", *lines, ""]), labels)


def forks(count: int) -> Model:
    """Each fork resets one clock of its pair, so the other stays above 1."""
    lines = ["event:e", "process:M", "location:M:wait{initial:}", "location:M:low{labels:low}"]
    lines += [f"clock:1:{side}{i}" for i in range(count) for side in "uv"]
    lines += [f"location:M:at{i}" for i in range(count + 1)]
    lines.append("edge:M:wait:at0:e{provided:u0>1}")
    for i in range(count):
        lines += [f"edge:M:at{i}:at{i + 1}:e{{do:{side}{i}=0}}" for side in "uv"]
        lines.append(f"edge:M:at{count}:low:e{{provided:u{i}<=1&&v{i}<=1}}")
    return _model(f"forks-{count}", lines, "low")


def fischer(count: int) -> Model:
    """Fischer's mutual exclusion: claim the lock within 10, enter if it still holds after that."""

    def contender(i: int) -> Iterator[str]:
        yield from (f"process:C{i}", f"clock:1:t{i}", f"location:C{i}:idle{{initial:}}")
        yield f"location:C{i}:claim{{invariant:t{i}<=10}}"
        yield f"location:C{i}:check"
        yield f"location:C{i}:inside{{labels:in{i}}}"
        yield f"edge:C{i}:idle:claim:e{{provided:lock==0 : do:t{i}=0}}"
        yield f"edge:C{i}:claim:check:e{{provided:t{i}<=10 : do:t{i}=0;lock={i}}}"
        yield f"edge:C{i}:check:claim:e{{provided:lock==0 : do:t{i}=0}}"
        yield f"edge:C{i}:check:inside:e{{provided:t{i}>10&&lock=={i}}}"
        yield f"edge:C{i}:inside:idle:e{{do:lock=0}}"

    lines = ["event:e", f"int:1:0:{count}:0:lock"]
    lines += [line for i in range(1, count + 1) for line in contender(i)]
    return _model(f"fischer-{count}", lines, "in1,in2")


def train_gate(count: int) -> Model:
    """Trains share a bridge. A controller queues them in a ring, and halts all but the first."""
    signals = ("near", "halt", "start", "gone")

    def train(i: int) -> Iterator[str]:
        yield from (f"event:{signal}{i}" for signal in signals)
        yield from (f"process:T{i}", f"clock:1:t{i}", f"location:T{i}:far{{initial:}}")
        yield f"location:T{i}:near{{invariant:t{i}<=20}}"
        yield f"location:T{i}:halted"
        yield f"location:T{i}:starting{{invariant:t{i}<=15}}"
        yield f"location:T{i}:bridge{{invariant:t{i}<=5 : labels:on{i}}}"
        yield f"edge:T{i}:far:near:near{i}{{do:t{i}=0}}"
        yield f"edge:T{i}:near:bridge:e{{provided:t{i}>=10 : do:t{i}=0}}"
        yield f"edge:T{i}:near:halted:halt{i}{{provided:t{i}<=10}}"
        yield f"edge:T{i}:halted:starting:start{i}{{do:t{i}=0}}"
        yield f"edge:T{i}:starting:bridge:e{{provided:t{i}>=7 : do:t{i}=0}}"
        yield f"edge:T{i}:bridge:far:gone{i}{{provided:t{i}>=3}}"
        push = f"do:ring[(first+size)%{count}]={i};size=size+1"
        leads = f"provided:size>0&&ring[first]=={i}"
        yield f"edge:G:open:busy:start{i}{{{leads}}}"
        yield f"edge:G:open:busy:near{i}{{provided:size==0 : {push}}}"
        yield f"edge:G:busy:halting:near{i}{{{push}}}"
        yield f"edge:G:busy:open:gone{i}{{{leads} : do:first=(first+1)%{count};size=size-1}}"
        yield f"edge:G:halting:busy:halt{i}{{provided:size>0&&ring[(first+size-1)%{count}]=={i}}}"
        yield from (f"sync:T{i}@{signal}{i}:G@{signal}{i}" for signal in signals)

    lines = ["event:e", f"int:{count}:1:{count}:1:ring", f"int:1:0:{count - 1}:0:first"]
    lines += [f"int:1:0:{count}:0:size", "process:G", "location:G:open{initial:}"]
    lines += ["location:G:busy", "location:G:halting{committed:}"]
    lines += [line for i in range(1, count + 1) for line in train(i)]
    return _model(f"train_gate-{count}", lines, "on1,on2")
