"""The program behind bench/tabs. Each part prints a table for docs/performance.md."""
import json
import statistics
import subprocess
from pathlib import Path

from shows import small_show
from stage import Stage, heading, row, run

PLAYERS = {"headwater": "Headwater's watch page", "media-loader": "p2p-media-loader"}


def play(stage: Stage, gap: int) -> None:
    heading("Six tabs", "Apart", "Copies", "Of that, media", "Median start-up", "Stalled", "Never finished")
    show = small_show(stage.folder)
    size = sum((show.folder / file).stat().st_size for file in show.files())
    stage.environment["HEADWATER_FOREIGN_SWARMS"] = "1"
    for player, name in PLAYERS.items():
        stage.start()
        command = ["node", str(Path(__file__).with_suffix(".js")), player, stage.url, stage.publish(show.folder), str(gap)]
        seen = json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)
        row(name, f"{gap} s", f"{seen['bytes'] / size:.2f}", f"{stage.sent().total() / size:.2f}",
            f"{statistics.median(viewing['startUp'] for viewing in seen['viewings']):.2f} s",
            f"{sum(viewing['stalled'] for viewing in seen['viewings']):.2f} s",
            sum("unfinished" in viewing for viewing in seen["viewings"]))


if __name__ == "__main__":
    run("tabs", {"at-once": lambda stage: play(stage, 0), "apart": lambda stage: play(stage, 3)})
