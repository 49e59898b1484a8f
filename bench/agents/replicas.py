"""The program behind bench/cluster. Each part prints a table for docs/deployment.md."""
import concurrent.futures
import json
import statistics
import subprocess
import time
from collections.abc import Callable
from typing import Any

from cluster import Cluster, Process, proxy
from fleet import noise
from sizing import sizing
from stage import LAUNCHER, Stage, heading, row, run

RUNS = 3
FAULT_AFTER_SECONDS = 20


def load_test(stage: Stage, *options: str, title: str = "", viewers: int = 50) -> dict[str, Any]:
    command = [LAUNCHER, "loadtest", "--server", stage.url, "--title", title or stage.publish(noise(stage.folder, 60)), "--json"]
    return json.loads(subprocess.run([*command, "--viewers", str(viewers), *options], stdout=subprocess.PIPE, check=True).stdout)


def compare(stage: Stage, ways: dict[str, tuple[int, dict[str, str]]], runs: int) -> None:
    """Each way is a number of pairs and their settings. The first run on each warms it up, and is left out."""
    heading("50 viewers", "Copies in each run", "Median over the first row's", "Start-up, p95", "Stalled in all",
            "Piece requests for each viewer and second")
    first = 0.0
    for name, (count, settings) in ways.items():
        with Cluster(stage) as cluster:
            servers, trackers = cluster.pairs(count, **settings)
            with proxy(stage, servers, trackers):
                load_test(stage, "--watch-for", "8s")
                before = asked(servers)
                results = [load_test(stage) for _ in range(runs)]
                requests = (asked(servers) - before) / runs / 50 / 60
        copies = [each["originCopies"] for each in results]
        first = first or statistics.median(copies)
        row(name, ", ".join(f"{each:.2f}" for each in copies), f"{statistics.median(copies) / first:.2f}",
            f"{statistics.median(each['startupP95Seconds'] for each in results):.2f} s",
            f"{sum(each['stallSeconds'] for each in results):.1f} s", f"{requests:.2f}")


def asked(servers: list[Process]) -> float:
    return sum(server.metric("headwater_origin_piece_requests_total") for server in servers)


def replicas(stage: Stage) -> None:
    compare(stage, {"One of each": (1, {}), "Two of each": (2, {}), "Two of each, with no Redis": (2, {"redis_url": ""})}, RUNS)


def limit(stage: Stage) -> None:
    scarce = {"egress_limit": "10mbit"}
    compare(stage, {"One of each, 10 Mbit/s": (1, scarce), "Two of each, 10 Mbit/s": (2, scarce)}, 1)


def faults(stage: Stage) -> None:
    """Viewers go on arriving through each fault, and plain ones, who need the origin throughout, watch beside them."""
    heading("50 agents and 20 plain viewers", "It took", "Copies for the agents", "Agents stalled", "Plain viewers stalled",
            "Start-up, p95", "Requests tried again", "Did not finish")
    with Cluster(stage) as cluster:
        servers, trackers = cluster.pairs(2, drain_time="5s")

        def kill() -> None:
            servers[0].kill()
            trackers[0].kill()

        def roll() -> None:
            for pair in zip(servers, trackers):
                for step in (Process.stop, Process.start, Process.ready):
                    with concurrent.futures.ThreadPoolExecutor() as both:
                        list(both.map(step, pair))

        def lose_redis() -> None:
            cluster.redis.kill()
            time.sleep(20)
            cluster.redis.start()

        with proxy(stage, servers, trackers):
            load_test(stage, "--watch-for", "8s")
            for name, fault in {"No fault": lambda: None, "Redis killed, and back empty": lose_redis,
                                "A rolling restart": roll, "One of each killed": kill}.items():
                during(stage, name, fault)


def during(stage: Stage, name: str, fault: Callable[[], None]) -> None:
    title = stage.publish(noise(stage.folder, 60))
    with concurrent.futures.ThreadPoolExecutor() as fleets:
        agents = fleets.submit(load_test, stage, "--set", "arrivals.rate=1/s", title=title)
        plain = fleets.submit(load_test, stage, "--set", "arrivals.rate=0.5/s", "--plain", title=title, viewers=20)
        time.sleep(FAULT_AFTER_SECONDS)
        began = time.monotonic()
        fault()
        took = time.monotonic() - began
    both = [agents.result(), plain.result()]
    row(name, f"{took:.0f} s", f"{both[0]['originCopies']:.2f}", *(f"{each['stallSeconds']:.1f} s" for each in both),
        f"{max(each['startupP95Seconds'] for each in both):.2f} s",
        *(f"{sum(each[field] for each in both):.0f}" for field in ("failedRequests", "unfinished")))


if __name__ == "__main__":
    run("cluster", {"replicas": replicas, "limit": limit, "faults": faults, "sizing": sizing})
