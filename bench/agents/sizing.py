"""What each kind of request costs: on the replica that gets it, on every other one, and on Redis."""
import contextlib
from pathlib import Path

from cluster import Cluster, Process, free_port, nginx
from fleet import noise
from loads import allow_many_files, escaped, live_heap, open_tab, wrk
from stage import Stage, heading, row

WARM_UP_SECONDS, SECONDS = 30, 15
TABS = 5_000

# Lua for wrk. Each peer has an address of its own, which the services take from the header.
PEERS = """
local count = 0
local function peer(most)
  count = count + 1
  local n = count %% most
  return n, {["X-Forwarded-For"] = string.format("10.%%d.%%d.%%d", n / 65536, n / 256 %% 256, n %% 256)}
end
function request() %s end
"""
ANNOUNCE = """local n, headers = peer(1000000)
  return wrk.format("GET", "/announce?info_hash=HASH&peer_id=" .. string.format("%020d", n) .. "&port=6881&uploaded=0"
    .. "&downloaded=0&left=1&numwant=50&hw_track=0&hw_reachable=1&hw_position=" .. n * 7, headers)"""
PIECE = """local n, headers = peer(50000)
  return wrk.format("GET", "/swarm/v1/pieces/HASH/0?reason=missing&left=600000&peer=" .. string.format("%020d", n)
    .. "&port=6881&shares=1&standing=playing&half=0&from=0&candidates=ffffffffffffffff", headers)"""
REPORT = """local n, headers = peer(100000)
  return wrk.format("POST", "/swarm/v1/reports", headers, "viewing=" .. string.format("%032d", n) .. "&seq="
    .. (os.time() % 100000) * 1000 + math.floor(count / 100000) .. "&title=TITLE&kind=agent&watched=100&parts=1&peers=65536")"""


def cost(stage: Stage, name: str, parts: list[Process], path: str = "/", lua: str = "", warm_up: int = WARM_UP_SECONDS) -> None:
    """The first of the parts gets the requests."""
    script = PEERS % lua if lua else ""
    wrk(parts[0].url + path, warm_up, script)
    clocks = [part.processor_seconds for part in parts] + [other.journal_seconds for other in parts[1:2]]
    before = [clock() for clock in clocks]
    count = wrk(parts[0].url + path, SECONDS, script).requests
    micros = [f"{(clock() - spent) / count * 1e6:.0f} µs" for clock, spent in zip(clocks, before)]
    row(name, *micros, *[""] * (4 - len(clocks)))


def memory(trackers: list[Process], swarm: bytes) -> list[float]:
    """For each tab, on its own tracker and on the other."""
    allow_many_files()
    before = [live_heap(tracker.process.pid) for tracker in trackers]
    with contextlib.ExitStack() as tabs:
        for number in range(TABS):
            tabs.enter_context(open_tab(trackers[0].port, swarm, number))
        return [(live_heap(tracker.process.pid) - held) / TABS for tracker, held in zip(trackers, before)]


def segments_by_nginx(stage: Stage, media: Path) -> None:
    port = free_port()
    with nginx(stage.folder, port, f"server {{ listen 127.0.0.1:{port}; root {media}; sendfile on; tcp_nopush on; }}") as peer:
        cost(stage, "The same from nginx", [peer.ready()], "/0.ts", warm_up=2)


def sizing(stage: Stage) -> None:
    heading("Processor time for", "The replica that gets it", "Another replica", "Redis", "The other's journal thread")
    with Cluster(stage) as cluster:
        servers, trackers = cluster.pairs(2, trusted_proxy="127.0.0.1", announce_interval="10m")
        own, stage.url = stage.url, servers[0].url
        media = noise(stage.folder, 60)
        title = stage.publish(media)
        swarm = stage.info_hash(title)
        stage.url = own

        cost(stage, "A segment of 256 KB, from the cache", servers[:1], f"/titles/{title}/0.ts")
        segments_by_nginx(stage, media)
        cost(stage, "A piece request that is referred", [*servers, cluster.redis], lua=PIECE.replace("HASH", swarm.hex()))
        idle = cluster.database_seconds()
        cost(stage, "A report, of which half are passed on", [*servers, cluster.redis], lua=REPORT.replace("TITLE", title))
        # Under this load every batch is a full one.
        rows = 1000 * sum(server.metric("headwater_viewings_write_seconds_count") for server in servers)
        per_row = (cluster.database_seconds() - idle) / rows
        for server in servers:
            server.kill()

        per_tab = memory(trackers, swarm)
        before = live_heap(trackers[1].process.pid)
        cost(stage, "An announce", [*trackers, cluster.redis], warm_up=3 * WARM_UP_SECONDS,
             lua=ANNOUNCE.replace("HASH", escaped(swarm)))
        peers = trackers[1].metric("headwater_tracker_peers")
        print(f"\nHeap: {(live_heap(trackers[1].process.pid) - before) / peers:.0f} bytes on every tracker for each of {peers:,.0f} agents;"
              f" {per_tab[0]:.0f} for a tab on its own tracker, and {per_tab[1]:.0f} on every other.")
        print(f"PostgreSQL: {per_row * 1e6:.0f} µs for each of {rows:,.0f} writes of a viewing.")
