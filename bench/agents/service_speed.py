"""The origin beside nginx, and the tracker beside opentracker. A service has one core, and its load the other."""
import contextlib
import itertools
import socket
import statistics
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

from cluster import Process, free_port, nginx, processor_seconds
from fleet import noise
from loads import (LOAD_CORE, PEERS_IN_REPLY, SERVICE_CORE, Answered, UdpPeers, allow_many_files, announce_by_udp, escaped,
                   live_heap, on_core, open_tab, resident_bytes, wrk)
from stage import Stage, get, heading, row

RUNS, TURNS, TURN_SECONDS = 3, 3, 2
WARM_UPS, WARM_UP_SECONDS = 10, 3
SWARM, CROWD, TABS = 5_000, 1_000_000, 10_000
SEGMENT_BYTES = 256_000
# Titles and connections.
SCALES = ((1, 64), (10, 640))

# Lua for wrk, which goes round a list of requests that it has made ahead.
IN_TURN = """
local requests, sent = {}, 0
function init() %s end
function request()
  sent = sent + 1
  return requests[sent %% #requests + 1]
end
"""
ANNOUNCE = """wrk.format("GET", "/announce?info_hash=" .. swarm .. "&peer_id=" .. string.format("%020d", n) .. "&port=" .. 1024 + n % 5000
  .. "&uploaded=0&downloaded=0&left=1&compact=1&numwant=50" .. more, headers)"""


class Side(NamedTuple):
    """A service, and what loads it for so many seconds."""
    pid: int
    load: Callable[[int], Answered]


class Speed(NamedTuple):
    per_second: float
    micros_each: float
    p99_millis: float


def race(sides: list[Side], least_bytes: int) -> list[Speed]:
    """Medians of the runs. In each the sides take short turns, so that a slow spell of the machine's falls on all."""
    def turn(side: Side) -> tuple[Answered, float]:
        before = processor_seconds(side.pid)
        answered = side.load(TURN_SECONDS)
        if answered.mean_bytes < least_bytes:
            raise RuntimeError(f"the answers had only {answered.mean_bytes:.0f} bytes")
        return answered, processor_seconds(side.pid) - before

    def over(turns: tuple[tuple[Answered, float], ...]) -> Speed:
        """The p99 is that of the worst turn."""
        answers, spent = zip(*turns)
        requests = sum(each.requests for each in answers)
        return Speed(requests / sum(each.seconds for each in answers), sum(spent) / requests * 1e6,
                     max(each.p99_millis for each in answers))

    def run() -> list[Speed]:
        return list(map(over, zip(*([turn(side) for side in sides] for _ in range(TURNS)))))

    with on_core(LOAD_CORE):
        # In many short loads. Java would otherwise first see connections end, and compile again, while it is measured.
        for side in sides[:1] * WARM_UPS + sides[1:]:
            side.load(WARM_UP_SECONDS)
        runs = [run() for _ in range(RUNS)]
    return [Speed(*map(statistics.median, zip(*speeds))) for speeds in zip(*runs)]


def compare(name: str, ours: Side, theirs: Side, least_bytes: int) -> None:
    both = race([ours, theirs], least_bytes)
    row(name, *(f"{each.per_second:,.0f}" for each in both), f"{both[0].per_second / both[1].per_second:.2f}",
        " and ".join(f"{each.micros_each:.1f}" for each in both) + " µs",
        " and ".join(f"{each.p99_millis:.1f}" for each in both) + " ms" if both[0].p99_millis else "")


def origin(stage: Stage, *options: str) -> tuple[int, int]:
    """Starts it afresh on its core, and gives its process and its port."""
    with on_core(SERVICE_CORE):
        stage.start(*options)
    return stage.pids[stage.url], int(stage.url.rsplit(":", 1)[1])


def titles(stage: Stage, count: int) -> list[str]:
    return [stage.publish(noise(stage.folder, 60)) for _ in range(count)]


def lua_list(texts: list[str]) -> str:
    return "ipairs({" + ", ".join(f'"{text}"' for text in texts) + "})"


def segments(stage: Stage) -> None:
    allow_many_files()
    heading("Segments a second", "Headwater", "nginx", "Ratio", "Processor time", "p99")
    pid, _ = origin(stage)
    for count, connections in SCALES:
        paths, root, port = [], Path(tempfile.mkdtemp(dir=stage.folder)), free_port()
        for title, segment in itertools.product(titles(stage, count), sorted(noise(stage.folder, 60).glob("*.ts"))):
            paths.append(f"/titles/{title}/{segment.name}")
            (root / "titles" / title).mkdir(parents=True, exist_ok=True)
            (root / paths[-1][1:]).write_bytes(segment.read_bytes())
        lua = IN_TURN % f"for _, path in {lua_list(paths)} do table.insert(requests, wrk.format(nil, path)) end"
        with on_core(SERVICE_CORE):
            peer = nginx(stage.folder, port, f"server {{ listen 127.0.0.1:{port}; root {root}; sendfile on; tcp_nopush on;"
                                             " keepalive_requests 1000000; }")
        with peer.ready():
            compare(f"{count} × 15 segments, {connections} connections",
                    Side(pid, lambda seconds: wrk(stage.url, seconds, lua, connections)),
                    Side(peer.process.pid, lambda seconds: wrk(peer.url, seconds, lua, connections)), SEGMENT_BYTES)


@contextlib.contextmanager
def opentracker(swarms: list[bytes]) -> Iterator[Process]:
    """Debian's serves only the swarms on its list, which it reads as the user nobody."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder).chmod(0o755)
        Path(folder, "list").write_text("".join(swarm.hex() + "\n" for swarm in swarms))
        port = free_port()
        with on_core(SERVICE_CORE):
            peer = Process(["opentracker", "-i", "127.0.0.1", "-p", port, "-P", port, "-d", folder, "-w", "list"], port)
        with peer.ready():
            yield peer


def by_udp(port: int, swarms: list[bytes], addresses: int = 1, ports: int = SWARM) -> Callable[[int], Answered]:
    """A connection id lasts two minutes, so each load begins with new ones."""
    def load(seconds: int) -> Answered:
        groups = [UdpPeers(f"127.0.{number}.{address + 1}", port, swarm, ports)
                  for number, swarm in enumerate(swarms) for address in range(addresses)]
        with contextlib.ExitStack() as sockets:
            for group in groups:
                sockets.enter_context(group.socket)
            return announce_by_udp(groups, seconds)
    return load


def by_http(url: str, swarms: list[bytes], connections: int, headers: str) -> Callable[[int], Answered]:
    lua = IN_TURN % f"""local headers, more = {{{headers}}}, ""
      for n = 1, {SWARM} do for _, swarm in {lua_list([escaped(swarm) for swarm in swarms])} do
        table.insert(requests, {ANNOUNCE}) end end"""
    return lambda seconds: wrk(url, seconds, lua, connections)


def announces(stage: Stage) -> None:
    allow_many_files()
    heading("Announces a second", "Headwater", "opentracker", "Ratio", "Processor time", "p99")
    pid, port = origin(stage)
    for count, connections in SCALES:
        swarms = [stage.info_hash(title) for title in titles(stage, count)]
        with opentracker(swarms) as peer:
            compare(f"UDP, {count} × {SWARM:,} peers", Side(pid, by_udp(port, swarms)),
                    Side(peer.process.pid, by_udp(peer.port, swarms)), 6 * PEERS_IN_REPLY)
            for name, headers in (("that may be kept", ""), ("of one announce each", 'Connection = "close"')):
                compare(f"HTTP, {count} × {SWARM:,} peers, {connections} connections {name}",
                        Side(pid, by_http(stage.url, swarms, connections, headers)),
                        Side(peer.process.pid, by_http(peer.url, swarms, connections, headers)), 6 * PEERS_IN_REPLY)


def agents(url: str, swarm: bytes, count: int) -> Callable[[int], Answered]:
    """Each says where it is, and comes through a proxy from an address of its own, 16 to a subnet. Each run carries on."""
    sent = 0
    lua = f"""local swarm = "{escaped(swarm)}"
    function request()
      sent = sent + 1
      local n = sent % {count}
      local headers = {{["X-Forwarded-For"] = string.format("10.%d.%d.%d", n / 4096, n / 16 % 256, n % 16)}}
      local more = "&hw_track=0&hw_reachable=1&hw_position=" .. n * 7919 % 7200000
      return {ANNOUNCE}
    end"""

    def load(seconds: int) -> Answered:
        nonlocal sent
        # The requests that were under way at the end of the last run are sent again.
        answered = wrk(url, seconds, f"local sent = {sent}\n{lua}")
        sent += answered.requests - 1000
        return answered
    return load


def peers_in(stage: Stage, swarm: bytes) -> int:
    return int(get(f"{stage.url}/scrape?info_hash={escaped(swarm)}").split(b"incompletei")[-1].split(b"e")[0])


def million(stage: Stage) -> None:
    heading("A million peers", "Heap for each", f"An announce among {SWARM:,}", "Among the million", "Ratio")
    for name in ("Stock clients, by UDP", "Agents that say where they are, by HTTP"):
        pid, port = origin(stage, "--announce-interval", "10m", "--trusted-proxy", "127.0.0.1", "--unlimited", "127.0.0.0/8,10.0.0.0/8")
        small, large = (stage.info_hash(title) for title in titles(stage, 2))
        loads = ([by_udp(port, [small]), by_udp(port, [large], 20, CROWD // 20)] if "UDP" in name
                 else [agents(stage.url, small, SWARM), agents(stage.url, large, CROWD)])
        with on_core(LOAD_CORE):
            loads[0](WARM_UP_SECONDS)
            before, give_up_at = live_heap(pid), time.monotonic() + 300
            while peers_in(stage, large) < CROWD:
                if time.monotonic() > give_up_at:
                    raise RuntimeError(f"only {peers_in(stage, large)} peers have joined")
                loads[1](5 * WARM_UP_SECONDS)
        each = (live_heap(pid) - before) / CROWD
        few, many = (speed.micros_each for speed in race([Side(pid, load) for load in loads], 6 * PEERS_IN_REPLY))
        row(name, f"{each:.0f} bytes", f"{few:.1f} µs", f"{many:.1f} µs", f"{many / few:.2f}")


def is_open(tab: socket.socket) -> bool:
    tab.setblocking(False)
    try:
        return bool(tab.recv(1))
    except BlockingIOError:
        return True


def websockets(stage: Stage) -> None:
    allow_many_files()
    heading("Idle WebSocket peers, with `-Xmx512m`", "Open after a minute", "Live heap", "For each", "Resident")
    options = stage.environment["JAVA_OPTS"]
    stage.environment["JAVA_OPTS"] += " -Xmx512m"
    pid, port = origin(stage)
    stage.environment["JAVA_OPTS"] = options
    swarm = stage.info_hash(titles(stage, 1)[0])
    before = live_heap(pid)
    with on_core(LOAD_CORE), contextlib.ExitStack() as closing:
        tabs = [closing.enter_context(open_tab(port, swarm, number)) for number in range(TABS)]
        time.sleep(60)
        heap = live_heap(pid)
        row(f"{TABS:,}", f"{sum(map(is_open, tabs)):,}", f"{heap / 1e6:.0f} MB", f"{(heap - before) / TABS:,.0f} bytes",
            f"{resident_bytes(pid) / 1e6:.0f} MB")


def restart(stage: Stage) -> None:
    heading("`up`, on a folder that it has used", "Ready after")
    times = []
    for _ in range(RUNS):
        stage.origin.close()
        began = time.monotonic()
        stage.start()
        get(stage.url + "/health/readiness")
        times.append(time.monotonic() - began)
    row("Both cores", f"{statistics.median(times):.1f} s")
