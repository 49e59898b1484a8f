"""The program behind bench/fleet. Each part prints a table for docs/performance.md."""
import json
import os
import random
import subprocess
from pathlib import Path
from typing import Any

from stage import LAUNCHER, Stage, heading, row, run

SECONDS, SEGMENT_SECONDS, KILOBITS = 180, 4, 512
TITLE = f"title.length={SECONDS}s,title.bitrate={KILOBITS}kbit,title.piece=64KiB"
# Each with what fits it into three minutes, and without what only a simulation can stage.
SCENARIOS = {"premiere": "player.buffer=30s,player.random-piece=false,network.query-delay=0", "evening": "arrivals.rate=1/s"}


def noise(parent: Path, seconds: int = SECONDS) -> Path:
    """HLS at an even rate, as the simulator's titles are. Nothing here looks inside a segment."""
    folder = parent / f"noise-{seconds}"
    folder.mkdir(exist_ok=True)
    names = [f"{number}.ts" for number in range(seconds // SEGMENT_SECONDS)]
    for name in names:
        (folder / name).write_bytes(random.Random(name).randbytes(KILOBITS * 125 * SEGMENT_SECONDS))
    entries = "".join(f"#EXTINF:{SEGMENT_SECONDS},\n{name}\n" for name in names)
    (folder / "index.m3u8").write_text(f"#EXTM3U\n{entries}#EXT-X-ENDLIST\n")
    return folder


def load_test(stage: Stage, *options: str) -> dict[str, Any]:
    """Its JSON, with the server's own count of bytes and the process's peak memory."""
    command = [str(LAUNCHER), "loadtest", "--server", stage.url, "--title", stage.publish(noise(stage.folder)), "--json"]
    before = stage.sent().total()
    with subprocess.Popen([*command, *options], stdout=subprocess.PIPE) as process:
        results = json.load(process.stdout)
        usage = os.wait4(process.pid, 0)[2]
    return results | {"serverBytes": stage.sent().total() - before, "residentBytes": usage.ru_maxrss * 1024}


def miscount(results: dict[str, Any]) -> str:
    return f"{results['originBytes'] / results['serverBytes'] - 1:+.2%}"


def large(stage: Stage) -> None:
    heading("500 viewers", "Copies", "Offload", "Continuity", "Start-up, p95", "Stalled", "Beside the server's count",
            "Peak resident", "Processors", "Lag at the busiest")
    for name, options in {"Agents": [], "Plain": ["--plain"]}.items():
        got = load_test(stage, "--viewers", "500", *options)
        row(name, f"{got['originCopies']:.1f}", f"{got['offload']:.3f}", f"{got['continuity']:.4f}",
            f"{got['startupP95Seconds']:.2f} s", f"{got['stallSeconds']:.1f} s", miscount(got),
            f"{got['residentBytes'] / 1e9:.2f} GB", f"{got['generator']['cpuShare']:.0%}",
            f"{got['generator']['busiestLagSeconds']:.2f} s")


def agreement(stage: Stage) -> None:
    heading("50 viewers", "Offload, simulated", "Offload, real", "Continuity, simulated", "Continuity, real",
            "Beside the server's count")
    for scenario, changes in SCENARIOS.items():
        simulated = json.loads(subprocess.run(
            [LAUNCHER, "simulate", scenario, "--peers", "50", "--set", f"{TITLE},{changes}", "--json"],
            stdout=subprocess.PIPE, check=True).stdout)
        real = load_test(stage, "--scenario", scenario, "--viewers", "50", "--set", changes)
        row(f"`{scenario}`", *(f"{each[field]:.3f}" for field in ("offload", "continuity") for each in (simulated, real)),
            miscount(real))


if __name__ == "__main__":
    run("fleet", {"large": large, "agreement": agreement})
