"""The program behind bench/homes. It prints a table for docs/performance.md."""
import argparse
import contextlib
import json
import re
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from home_network import NATS, ORIGIN_ADDRESS, HomeNetwork, Link, inside
from shows import home_show
from stage import Stage, heading, row

HERE = Path(__file__).parent
GAP_SECONDS = 3
LINKS = {
    "cable": Link(8, 30),
    "dsl": Link(2, 30),
    "lossy": Link(5, 5, 25, 0.002),
    "vdsl": Link(3.5, 12, 15),
    "distant": Link(4, 20, 40, congestion_control="cubic"),
    "slow": Link(1, 8, 20, 0.001),
}
# For each kind of viewer: how many come and the links that they get, unless --routers or --links says otherwise.
PARTS = {
    "agents": (12, ["cable", "dsl", "lossy"]),
    "tabs": (5, ["cable", "dsl"]),
    "media-loader": (5, ["cable", "dsl"]),
    "plain": (12, ["cable", "dsl", "lossy"]),
    "admission": (12, ["cable"]),
}


def start_origin(stage: Stage, part: str) -> None:
    certificate, key = stage.folder / "certificate.pem", stage.folder / "key.pem"
    subprocess.run(["openssl", "req", "-x509", "-noenc", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-subj", "/CN=homes",
                    "-addext", f"subjectAltName=IP:{ORIGIN_ADDRESS}", "-out", certificate, "-keyout", key], capture_output=True, check=True)
    stage.environment.update(HEADWATER_CA_CERT=str(certificate), SSL_CERT_FILE=str(certificate))
    options = {"admission": ["--egress-limit", "6mbit"], "media-loader": ["--foreign-swarms", "1"]}.get(part, [])
    stage.start("--tls-cert", str(certificate), "--tls-key", str(key), "--public-url", f"https://{ORIGIN_ADDRESS}:8443", *options,
                host=ORIGIN_ADDRESS, port=8443)


def player_command(stage: Stage, running: contextlib.ExitStack, part: str, home: int, title: str) -> list[str]:
    if part in ("tabs", "media-loader"):
        return ["node", str(HERE / "home_tab.js"), part, stage.url, title]
    source = stage.url if part == "plain" else running.enter_context(stage.service(
        "agent", "--server", stage.url, "--listen", "127.0.0.1:0", "--cache", tempfile.mkdtemp(dir=stage.folder), prefix=inside(home)))
    return [sys.executable, "-B", str(HERE / "home_player.py"), str(stage.folder), f"{source}/titles/{title}"]


def processor_ticks() -> tuple[int, int]:
    """The idle time of all processors so far, and their total time."""
    user, nice, system, idle, *others = map(int, Path("/proc/stat").read_text().split()[1:9])
    return idle, user + nice + system + idle + sum(others)


def ping_rise(ping: subprocess.Popen[str]) -> float:
    """Ends a ping, and returns by how many milliseconds its 95th percentile lay above its least time."""
    ping.terminate()
    times = [float(time) for time in re.findall(r"time=([\d.]+)", ping.communicate()[0])]
    return statistics.quantiles(times, n=20)[-1] - min(times)


def mix(text: str) -> dict[str, int]:
    counts = {kind: int(count) for kind, count in (item.split(":") for item in text.split(","))}
    if not set(counts) <= set(NATS) or min(counts.values()) < 1:
        raise ValueError(text)
    return counts


def in_order_of_arrival(routers: dict[str, int]) -> list[str]:
    """Each kind is spread evenly over the audience."""
    turns = [((number + 0.5) / count, kind) for kind, count in routers.items() for number in range(count)]
    return [kind for _, kind in sorted(turns)]


def measure(stage: Stage, part: str, link: Link, routers: dict[str, int]) -> None:
    """Under `admission` all viewers come at once, to an origin that can send two streams."""
    show = home_show(stage.folder)
    with HomeNetwork(link) as network, stage.origin, contextlib.ExitStack() as running:
        start_origin(stage, part)
        title, players = stage.publish(show.folder), []
        homes = [network.add_home(nat) for nat in in_order_of_arrival(routers)]
        for home in homes:
            players.append(running.enter_context(subprocess.Popen(
                [*inside(home), *player_command(stage, running, part, home, title)],
                env=stage.environment, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, bufsize=1)))
            players[-1].stdout.readline()
        # The last agent is still warming up.
        time.sleep(GAP_SECONDS)
        before = processor_ticks()
        ping = running.enter_context(subprocess.Popen(
            [*inside(homes[0]), "ping", "-i", "0.25", "-w", "600", ORIGIN_ADDRESS], stdout=subprocess.PIPE, text=True))
        for player in players:
            print(file=player.stdin)
            time.sleep(0 if part == "admission" else GAP_SECONDS)
        viewings = [json.loads(player.stdout.readline()) for player in players]
        idle, total = (now - then for now, then in zip(processor_ticks(), before))
        rise = ping_rise(ping)
        copies = network.finish() / sum((show.folder / file).stat().st_size for file in show.files())
    start_ups = [viewing["startUp"] for viewing in viewings]
    row(part, ", ".join(f"{count} {nat}" for nat, count in routers.items()), link, f"{copies:.2f}", f"{statistics.median(start_ups):.2f} s", f"{max(start_ups):.2f} s",
        f"{sum(viewing['stalled'] for viewing in viewings):.2f} s", f"{rise:.0f} ms", f"{idle / total:.0%}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="bench/homes")
    parser.add_argument("--links", type=lambda names: names.split(","), help="any of " + ", ".join(LINKS))
    parser.add_argument("--routers", type=mix, help="such as cone:10,symmetric:2, of the kinds " + ", ".join(NATS))
    parser.add_argument("parts", nargs="*", default=list(PARTS), help="any of " + ", ".join(PARTS))
    given = parser.parse_args()
    if unknown := (set(given.parts) - set(PARTS)) | (set(given.links or []) - set(LINKS)):
        parser.error("no part or link is called " + ", ".join(sorted(unknown)))
    heading("Viewers", "Routers", "Link, in Mbit/s", "Copies", "Median start-up", "Longest", "Stalled", "Ping rise", "Processors idle")
    with tempfile.TemporaryDirectory() as folder:
        for chosen in given.parts:
            for name in given.links or PARTS[chosen][1]:
                measure(Stage(Path(folder)), chosen, LINKS[name], given.routers or {"open": PARTS[chosen][0]})
