"""The program behind bench/audience. Each part prints a table for docs/performance.md."""
import contextlib
import shutil
import statistics
import sys
import time
from concurrent.futures import ThreadPoolExecutor

try:
    from stage import Stage, get, staged
    from viewers import through_agent, through_libtorrent, watch
except ModuleNotFoundError as absent:
    sys.exit(f"audience: {absent} (Debian: python3-libtorrent)")

VIEWERS = 12
REASONS = ("missing", "startup", "deadline", "reader", "http")


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def heading(*cells: str) -> None:
    row(*cells)
    print("|---" * len(cells) + "|")


def crowd(stage: Stage) -> None:
    heading("Client", "Apart", "Copies", *(f"`{reason}`" for reason in REASONS), "Median start-up", "Stalled")
    for name, client in (("Headwater", through_agent), ("libtorrent", through_libtorrent)):
        for gap in (0, 3):
            title = stage.publish()
            with contextlib.ExitStack() as stack, ThreadPoolExecutor(VIEWERS) as players:
                fetches = [stack.enter_context(client(stage, title)) for _ in range(VIEWERS)]
                before, watching = stage.sent(), []
                for fetch in fetches:
                    watching.append(players.submit(watch, stage.segments, fetch))
                    time.sleep(gap)
                startups, stalls = zip(*(viewer.result() for viewer in watching))
                sent = stage.sent() - before
            row(name, f"{gap} s", f"{sent.total() / stage.size:.2f}",
                *(f"{sent[reason] / stage.size:.2f}" for reason in REASONS),
                f"{statistics.median(startups):.2f} s", f"{sum(stalls):.2f} s")


def lone(stage: Stage) -> None:
    heading("A lone viewer who leaves after five segments", "Origin bytes over those asked for")
    for name, client in (("Headwater", through_agent), ("libtorrent", through_libtorrent)):
        with client(stage, stage.publish()) as fetch:
            before = stage.sent()
            watch(stage.segments[:5], fetch)
            time.sleep(15)
            sent = (stage.sent() - before).total()
        row(name, f"{sent / sum(segment.stat().st_size for segment in stage.segments[:5]):.2f}")


def first_segment(stage: Stage) -> None:
    heading("Playlist and first segment, median of five", "Time")
    times: dict[str, list[float]] = {"Straight from the origin": [], "An agent's first title": [], "Its next title": []}
    for _ in range(5):
        titles = [stage.publish() for _ in times]
        with stage.agent() as gateway:
            for taken, host, title in zip(times.values(), (stage.url, gateway, gateway), titles):
                time.sleep(1)
                taken.append(watch(stage.segments[:1], lambda name: get(f"{host}/titles/{title}/{name}"))[0])
    for name, taken in times.items():
        row(name, f"{1000 * statistics.median(taken):.0f} ms")


PARTS = {"crowd": crowd, "lone": lone, "first-segment": first_segment}

if __name__ == "__main__":
    chosen = sys.argv[1:] or list(PARTS)
    if not set(chosen) <= set(PARTS):
        print("audience: the parts are " + ", ".join(PARTS), file=sys.stderr)
        sys.exit(2)
    if not shutil.which("ffmpeg"):
        sys.exit("audience: ffmpeg is needed")
    with staged() as shared:
        for part in chosen:
            PARTS[part](shared)
            print()
