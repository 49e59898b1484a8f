"""The program behind bench/audience. Each part prints a table for docs/performance.md."""
import contextlib
import statistics
import sys
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

try:
    from player import Fetch, watch
    from shows import Show, ladder_show, plain_show
    from stage import Stage, get, heading, row, run
    from viewers import through_agent, through_libtorrent
except ModuleNotFoundError as absent:
    sys.exit(f"audience: {absent} (Debian: python3-libtorrent)")

VIEWERS = 12
REASONS = ("missing", "startup", "deadline", "reader", "http")
CLIENTS = (("Headwater", through_agent), ("libtorrent", through_libtorrent))
CROWD_COLUMNS = ("Apart", "Copies", *(f"`{reason}`" for reason in REASONS), "Median start-up", "Stalled")
Client = Callable[[Stage, str], contextlib.AbstractContextManager[Fetch]]


def play_to_all(stage: Stage, name: str, client: Client, shows: list[Show], gap: int) -> None:
    """The viewers take the shows in turn. A copy is all that any of them plays."""
    title = stage.publish(shows[0].folder)
    size = sum((shows[0].folder / file).stat().st_size for file in {file for show in shows for file in show.files()})
    with contextlib.ExitStack() as stack, ThreadPoolExecutor(VIEWERS) as players:
        fetches = [stack.enter_context(client(stage, title)) for _ in range(VIEWERS)]
        before, watching = stage.sent(), []
        for number, fetch in enumerate(fetches):
            watching.append(players.submit(watch, shows[number % len(shows)], fetch))
            time.sleep(gap)
        startups, stalls = zip(*(viewer.result() for viewer in watching))
        sent = stage.sent() - before
    row(name, f"{gap} s", f"{sent.total() / size:.2f}", *(f"{sent[reason] / size:.2f}" for reason in REASONS),
        f"{statistics.median(startups):.2f} s", f"{sum(stalls):.2f} s")


def crowd(stage: Stage) -> None:
    heading("Client", *CROWD_COLUMNS)
    for name, client in CLIENTS:
        for gap in (0, 3):
            play_to_all(stage, name, client, [plain_show(stage.folder)], gap)


def ladder(stage: Stage) -> None:
    heading("Client", *CROWD_COLUMNS)
    for gap in (0, 3):
        play_to_all(stage, "Headwater", through_agent, [ladder_show(stage.folder, rendition) for rendition in (1, 2)], gap)


def lone(stage: Stage) -> None:
    heading("A lone viewer who leaves after five segments", "Origin bytes over those asked for")
    show = plain_show(stage.folder).first(5)
    for name, client in CLIENTS:
        with client(stage, stage.publish(show.folder)) as fetch:
            before = stage.sent()
            watch(show, fetch)
            time.sleep(15)
            sent = (stage.sent() - before).total()
        row(name, f"{sent / sum((show.folder / file).stat().st_size for file in show.files()):.2f}")


def first_segment(stage: Stage) -> None:
    heading("Playlist and first segment, median of five", "Time")
    show = plain_show(stage.folder).first(1)
    times: dict[str, list[float]] = {"Straight from the origin": [], "An agent's first title": [], "Its next title": []}
    for _ in range(5):
        titles = [stage.publish(show.folder) for _ in times]
        with stage.agent() as gateway:
            for taken, host, title in zip(times.values(), (stage.url, gateway, gateway), titles):
                time.sleep(1)
                taken.append(watch(show, lambda name: get(f"{host}/titles/{title}/{name}"))[0])
    for name, taken in times.items():
        row(name, f"{1000 * statistics.median(taken):.0f} ms")


if __name__ == "__main__":
    run("audience", {"crowd": crowd, "ladder": ladder, "lone": lone, "first-segment": first_segment})
