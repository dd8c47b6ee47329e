"""Families of timed automata, as TChecker text with labels that are unreachable, if any."""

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


def fischer_xta(count: int) -> str:
    """The same in UPPAAL's language."""
    return f"""int[0,{count}] lock;
process P(const int[1,{count}] me) {{
    clock t;
    state idle, claim {{ t <= 10 }}, check, inside;
    init idle;
    trans idle -> claim {{ guard lock == 0; assign t = 0; }},
          claim -> check {{ assign t = 0, lock = me; }},
          check -> claim {{ guard lock == 0; assign t = 0; }},
          check -> inside {{ guard t > 10 && lock == me; }},
          inside -> idle {{ assign lock = 0; }};
}}
system P;
"""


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


def token_ring(count: int) -> Model:
    """FDDI. A station sends for 20 with the token, and for longer if the token has come early.

    Two clocks take turns at measuring the time since the token's last visit but one.
    """
    rotation = 50 * count

    def station(i: int) -> Iterator[str]:
        yield from (f"event:give{i}", f"event:back{i}", f"process:S{i}", f"clock:1:seen{i}")
        yield from (f"clock:1:lap{i}_{turn}" for turn in (0, 1))
        for turn in (0, 1):
            start = "{initial:}" if turn == 0 else ""
            yield f"location:S{i}:idle{turn}{start}"
            yield f"location:S{i}:late{turn}{{invariant:seen{i}<=20 : labels:has{i}}}"
            yield f"location:S{i}:early{turn}{{invariant:seen{i}<=20}}"
            yield f"location:S{i}:extra{turn}{{invariant:lap{i}_{turn}<={rotation + 20}}}"
        for turn, other in ((0, 1), (1, 0)):
            edge, restart = f"edge:S{i}", f"do:seen{i}=0;lap{i}_{other}=0"
            for phase, test in (("late", ">="), ("early", "<")):
                guard = f"provided:seen{i}{test}{rotation}"
                yield f"{edge}:idle{turn}:{phase}{turn}:give{i}{{{guard} : {restart}}}"
            yield f"{edge}:late{turn}:idle{other}:back{i}{{provided:seen{i}==20}}"
            yield f"{edge}:early{turn}:extra{turn}:e{{provided:seen{i}==20}}"
            yield f"{edge}:extra{turn}:idle{other}:back{i}"
        yield f"edge:R:at{i}:lent{i}:give{i}{{provided:t==0}}"
        yield f"edge:R:lent{i}:at{(i + 1) % count}:back{i}{{do:t=0}}"
        yield from (f"sync:S{i}@{signal}{i}:R@{signal}{i}" for signal in ("give", "back"))

    lines = ["event:e", "clock:1:t", "process:R"]
    for i in range(count):
        start = " : initial:" if i == 0 else ""
        lines += [f"location:R:at{i}{{invariant:t<=0{start}}}", f"location:R:lent{i}"]
    lines += [line for i in range(count) for line in station(i)]
    return _model(f"token_ring-{count}", lines, "has0,has1")


def philosophers(count: int) -> Model:
    """Each takes one fork, and puts it back unless the other comes within 3."""

    def fork(i: int) -> Iterator[str]:
        yield from (f"event:lift{i}", f"event:drop{i}", f"process:F{i}")
        yield from (f"location:F{i}:down{{initial:}}", f"location:F{i}:up")
        yield from (f"edge:F{i}:down:up:lift{i}", f"edge:F{i}:up:down:drop{i}")

    def diner(i: int) -> Iterator[str]:
        j = (i + 1) % count
        yield from (f"process:D{i}", f"clock:1:t{i}", f"location:D{i}:thinks{{initial:}}")
        yield f"location:D{i}:waits{{invariant:t{i}<=3}}"
        yield f"location:D{i}:eats{{invariant:t{i}<=10 : labels:eats{i}}}"
        yield f"location:D{i}:ends{{invariant:t{i}<=0}}"
        yield f"edge:D{i}:thinks:waits:lift{i}{{do:t{i}=0}}"
        yield f"edge:D{i}:waits:thinks:drop{i}{{provided:t{i}>=3}}"
        yield f"edge:D{i}:waits:eats:lift{j}{{do:t{i}=0}}"
        yield f"edge:D{i}:eats:ends:drop{j}{{provided:t{i}>=10 : do:t{i}=0}}"
        yield f"edge:D{i}:ends:thinks:drop{i}"
        yield from (f"sync:D{i}@{act}{k}:F{k}@{act}{k}" for act in ("lift", "drop") for k in (i, j))

    lines = [line for part in (fork, diner) for i in range(count) for line in part(i)]
    return _model(f"philosophers-{count}", lines, "eats0,eats1")


def alarms(count: int) -> Model:
    """Sensors report in slots of a common period, and then start the next in any order."""

    def sensor(i: int) -> Iterator[str]:
        yield from (f"process:S{i}", f"clock:1:t{i}")
        ends = {"rests": 20 * i + 10, "due": 20 * i + 15, "asks": 20 * i + 20, "done": 50 * count}
        for name, end in ends.items():
            mark = {"rests": " : initial:", "due": f" : labels:due{i}"}.get(name, "")
            yield f"location:S{i}:{name}{{invariant:t{i}<={end}{mark}}}"
        yield f"edge:S{i}:rests:due:e{{provided:t{i}>={ends['rests']}}}"
        yield from (f"edge:S{i}:due:asks:ping", f"edge:S{i}:asks:done:pong")
        yield f"edge:S{i}:asks:done:e{{provided:t{i}>={ends['asks']}}}"
        yield f"edge:S{i}:done:rests:e{{provided:t{i}>={ends['done']} : do:t{i}=0}}"
        yield from (f"sync:S{i}@{signal}:C@{signal}" for signal in ("ping", "pong"))

    lines = ["event:e", "event:ping", "event:pong", "process:C", "location:C:on{initial:}"]
    lines += ["edge:C:on:on:ping", "edge:C:on:on:pong"]
    lines += [line for i in range(count) for line in sensor(i)]
    return _model(f"alarms-{count}", lines, "due0,due1")


def shared_bus(count: int) -> Model:
    """CSMA/CD. A frame takes 808; two that start within 26 collide, and all are told in turn."""

    def sender(i: int) -> Iterator[str]:
        t, soon = f"t{i}", f"provided:t{i}<52 : "
        yield from (f"event:jam{i}", f"process:S{i}", f"clock:1:{t}")
        yield f"location:S{i}:quiet{{initial:}}"
        yield f"location:S{i}:sends{{invariant:{t}<=808}}"
        yield f"location:S{i}:backs{{invariant:{t}<52}}"
        for source, guard in (("quiet", ""), ("backs", soon)):
            for target, event in (("sends", "start"), ("backs", "busy"), ("backs", f"jam{i}")):
                yield f"edge:S{i}:{source}:{target}:{event}{{{guard}do:{t}=0}}"
        yield f"edge:S{i}:quiet:quiet:jam{i}{{do:{t}=0}}"
        yield f"edge:S{i}:sends:quiet:stop{{provided:{t}==808 : do:{t}=0}}"
        yield f"edge:S{i}:sends:backs:jam{i}{{provided:{t}<26 : do:{t}=0}}"
        yield f"edge:B:tells:tells:jam{i}{{provided:told=={i} : do:told=told+1}}"
        yield from (f"sync:B@{e}:S{i}@{e}" for e in ("start", "busy", "stop", f"jam{i}"))

    lines = [f"event:{event}" for event in ("e", "start", "busy", "stop")]
    lines += [f"int:1:0:{count}:0:told", "clock:1:t", "process:B", "location:B:free{initial:}"]
    lines += ["location:B:used", "location:B:clash{invariant:t<26}", "location:B:tells{committed:}"]
    lines += ["edge:B:free:used:start{do:t=0}", "edge:B:used:free:stop{do:t=0}"]
    lines += ["edge:B:used:clash:start{provided:t<26 : do:t=0}", "edge:B:clash:tells:e"]
    lines += ["edge:B:used:used:busy{provided:t>=26}"]
    lines += [f"edge:B:tells:free:e{{provided:told=={count} : do:t=0;told=0}}"]
    lines += [line for i in range(count) for line in sender(i)]
    return _model(f"shared_bus-{count}", lines, "")


def cells(count: int) -> Model:
    """Production cells test a part before and after a critical region, entered in turn."""

    def cell(i: int) -> Iterator[str]:
        t, edge = f"t{i}", f"edge:C{i}"
        yield from (f"process:C{i}", f"clock:1:{t}", f"location:C{i}:idle{{initial:}}")
        yield from (f"location:C{i}:{name}" for name in ("asks", "good", "bad"))
        for name, longest in (("before", 10), ("inside", 20), ("after", 10)):
            yield f"location:C{i}:{name}{{invariant:{t}<={longest}}}"
        yield f"{edge}:idle:before:e{{provided:{t}<=20 : do:{t}=0}}"
        yield f"{edge}:before:idle:e{{provided:{t}>=10 : do:{t}=0}}"
        yield f"{edge}:before:asks:e{{provided:{t}<=9}}"
        yield f"{edge}:asks:inside:e{{provided:turn=={i} : do:{t}=0;turn=0}}"
        yield f"{edge}:inside:bad:e{{provided:{t}>=20}}"
        yield f"{edge}:inside:after:e{{provided:{t}<=9 : do:{t}=0;turn={i}}}"
        yield f"{edge}:after:bad:e{{provided:{t}>=10}}"
        yield f"{edge}:after:good:e{{provided:{t}<=9}}"

    lines = ["event:e", f"int:1:0:{count}:0:turn", "process:T", "location:T:on{initial:}"]
    lines += [f"edge:T:on:on:e{{do:turn=turn%{count}+1}}"]
    lines += [line for i in range(1, count + 1) for line in cell(i)]
    return _model(f"cells-{count}", lines, "")


def loops(count: int) -> Model:
    """Processes that share nothing. Zones tell apart each order of their clocks; hulls do not."""

    def loop(i: int) -> Iterator[str]:
        yield from (f"process:L{i}", f"clock:1:t{i}", f"location:L{i}:off{{initial:}}")
        yield from (f"location:L{i}:armed", f"location:L{i}:on{{invariant:t{i}<=3}}")
        yield f"edge:L{i}:off:armed:e{{do:t{i}=0}}"
        yield f"edge:L{i}:armed:on:e{{provided:t{i}<1 : do:t{i}=0}}"
        yield from (f"edge:L{i}:{at}:off:e{{provided:t{i}>=1}}" for at in ("armed", "on"))

    return _model(f"loops-{count}", ["event:e", *(s for i in range(count) for s in loop(i))], "")
