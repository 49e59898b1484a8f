"""A player in one home: home_player.py FOLDER URL

It prints a line when it is ready, waits for a line, plays the title at the URL, and prints its start-up and stalls.
"""
import json
import sys
import time
from pathlib import Path

from player import watch
from shows import home_show
from stage import get

if __name__ == "__main__":
    show = home_show(Path(sys.argv[1]))
    print(flush=True)
    sys.stdin.readline()
    opened = time.monotonic()
    start_up, stalled = watch(show, lambda name: get(f"{sys.argv[2]}/{name}"))
    time.sleep(max(0.0, opened + start_up + stalled + len(show.steps) * show.segment_seconds - time.monotonic()))
    print(json.dumps({"startUp": start_up, "stalled": stalled}), flush=True)
