"""What an agent costs, and how fast it passes a title on, beside libtorrent."""
import contextlib
import shutil
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from cluster import free_port, processor_seconds
from large_titles import film, timed
from loads import LOAD_CORE, SERVICE_CORE, on_core, resident_bytes
from stage import LAUNCHER, Stage, get, heading, row

RUNS = 3
# At 5.6 Mbit/s.
GIGABYTE_MINUTES, WARM_UP_MINUTES, LONG_MINUTES = 24, 6, 120


def read(agent: str, title: str, *options: str) -> None:
    subprocess.run(["curl", "--silent", "--show-error", "--fail", "--noproxy", "*", "--max-time", "1200", "--output", "/dev/null",
                    *options, f"{agent}/titles/{title}/film.mp4"], check=True)


def installed(stage: Stage) -> Path:
    """The launcher of the agent's own archive, which is what a viewer has."""
    folder = stage.folder / "agent"
    folder.mkdir(exist_ok=True)
    subprocess.run(["tar", "-x", "--strip-components", "1", "-C", folder, "-f",
                    max((LAUNCHER.parent / "cli/target").glob("headwater-agent-*.tar.gz"))], check=True)
    return folder / "headwater"


@contextlib.contextmanager
def agent_on(stage: Stage, core: int) -> Iterator[str]:
    with tempfile.TemporaryDirectory(dir=stage.folder) as cache, contextlib.ExitStack() as running:
        with on_core(core):
            url = running.enter_context(stage.agent(cache))
        yield url


@contextlib.contextmanager
def libtorrent_on(core: int, *arguments: object) -> Iterator[str]:
    """Gives the line that it prints when it has the whole title."""
    with on_core(core):
        peer = subprocess.Popen([sys.executable, "-B", Path(__file__).with_name("libtorrent_peer.py"), *map(str, arguments)],
                                stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
    with peer:
        yield peer.stdout.readline()


def transfer(stage: Stage) -> None:
    """The holder and the player have one core, and the peer that fetches has the other."""
    heading("One peer to another", "Size", "Rate", "Ratio", "Processor time of the one that fetches", "From the origin")
    with on_core(SERVICE_CORE):
        stage.start()
    media = film(stage, GIGABYTE_MINUTES)
    size, title, warm_up = (media / "film.mp4").stat().st_size, stage.publish(media), stage.publish(film(stage, WARM_UP_MINUTES))
    torrent, seeded = stage.folder / "film.torrent", Path(tempfile.mkdtemp(dir=stage.folder))
    torrent.write_bytes(get(f"{stage.url}/torrents/{title}.torrent"))
    shutil.copytree(media, seeded / title)
    ours, theirs = [], []
    with agent_on(stage, SERVICE_CORE) as holder, libtorrent_on(SERVICE_CORE, torrent, seeded) as port, on_core(SERVICE_CORE):
        for each in (warm_up, title):
            read(holder, each)
        for _ in range(RUNS):
            with agent_on(stage, LOAD_CORE) as agent:
                read(agent, warm_up)
                subprocess.run(["sync"], check=True)
                sent, spent = stage.sent().total(), processor_seconds(stage.pids[agent])
                seconds = timed(lambda: read(agent, title))
                ours.append((size / seconds, processor_seconds(stage.pids[agent]) - spent, (stage.sent().total() - sent) / size))
            subprocess.run(["sync"], check=True)
            with tempfile.TemporaryDirectory(dir=stage.folder) as folder, libtorrent_on(LOAD_CORE, torrent, folder, port.strip()) as said:
                seconds, spent = map(float, said.split())
                theirs.append((size / seconds, spent, 0))
    medians = [list(map(statistics.median, zip(*runs))) for runs in (ours, theirs)]
    for name, (rate, spent, share) in zip(("Agents", "libtorrent"), medians):
        row(name, f"{size / 1e9:.2f} GB", f"{rate / 1e6:.0f} MB/s", f"{rate / medians[1][0]:.2f}", f"{spent:.1f} s", f"{share:.1%}")


def memory(stage: Stage) -> None:
    """Two hours in about two minutes, with a second agent a little behind the first. The title is larger than the cache."""
    heading("An agent that streams and uploads", "Resident in each quarter of the title", "Peak", "Uploaded")
    stage.start()
    title = stage.publish(film(stage, LONG_MINUTES))
    launcher = installed(stage)
    with stage.agent(launcher=launcher) as first, stage.agent(launcher=launcher) as second, ThreadPoolExecutor() as players:
        samples, ended = {first: [], second: []}, threading.Event()
        playing = players.submit(read, first, title, "--limit-rate", "40M")
        playing.add_done_callback(lambda _: ended.set())
        time.sleep(3)
        following = players.submit(read, second, title, "--limit-rate", "40M")
        while not ended.wait(0.5):
            for agent, resident in samples.items():
                resident.append(resident_bytes(stage.pids[agent]))
        playing.result()
        following.result()
        for name, (agent, resident) in zip(("The one ahead", "The one behind"), samples.items()):
            quarter = len(resident) // 4
            uploaded = [line for line in get(agent + "/metrics").decode().splitlines() if line.startswith("headwater_agent_uploaded")]
            row(name, ", ".join(f"{max(resident[part * quarter:][:quarter]) / 1e6:.0f}" for part in range(4)) + " MB",
                f"{resident_bytes(stage.pids[agent], 'VmHWM') / 1e6:.0f} MB", f"{float(uploaded[0].split()[-1]) / 1e9:.2f} GB")


def launch(stage: Stage) -> None:
    heading("The agent's archive", "Its jars", "Answers on its port after", "Has rehearsed after")
    launcher, times = installed(stage), []
    for _ in range(RUNS):
        port, began = free_port(), time.monotonic()
        with ThreadPoolExecutor() as player:
            answered = player.submit(first_answer, f"http://127.0.0.1:{port}/health")
            with stage.agent(launcher=launcher, port=port):
                times.append((answered.result() - began, time.monotonic() - began))
    row("Both cores", f"{sum(jar.stat().st_size for jar in launcher.parent.rglob('*.jar')) / 1e6:.1f} MB",
        *(f"{statistics.median(each):.2f} s" for each in zip(*times)))


def first_answer(url: str) -> float:
    give_up_at = time.monotonic() + 30
    while True:
        try:
            get(url)
            return time.monotonic()
        except OSError:
            if time.monotonic() > give_up_at:
                raise
            time.sleep(0.02)
