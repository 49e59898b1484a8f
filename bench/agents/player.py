"""A player that buffers whole segments, and stalls when it has none."""
import time
from collections.abc import Callable

from shows import Show

BUFFER_SECONDS = 30
Fetch = Callable[[str], bytes]


def watch(show: Show, fetch: Fetch) -> tuple[float, float]:
    """Reads a segment whenever the buffer has room, and checks it. Gives the seconds to start, and those stalled."""
    opened = time.monotonic()
    for playlist in show.playlists:
        fetch(playlist)
    runs_dry, waits = opened, []
    for step in show.steps:
        time.sleep(max(0.0, runs_dry - time.monotonic() - BUFFER_SECONDS))
        for file in step:
            if fetch(file) != (show.folder / file).read_bytes():
                raise RuntimeError(f"{file} came back changed")
        waits.append(max(0.0, time.monotonic() - runs_dry))
        runs_dry += waits[-1] + show.segment_seconds
    return waits[0], sum(waits[1:])
