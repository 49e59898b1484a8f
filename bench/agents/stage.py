"""A real origin on loopback, and the processes that a benchmark starts beside it."""
import collections
import contextlib
import json
import os
import re
import secrets
import shutil
import subprocess
import sys
import tempfile
import urllib.request
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

LAUNCHER = Path(__file__).resolve().parents[2] / "headwater"
DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def get(url: str, byte_range: str = "") -> bytes:
    headers = {"Range": "bytes=" + byte_range} if byte_range else {}
    with DIRECT.open(urllib.request.Request(url, headers=headers), timeout=60) as response:
        return response.read()


def ffmpeg(folder: Path, arguments: str, *more: str) -> bytes:
    """Runs in the folder, which it makes. The arguments are split at spaces, and the rest are taken as they are."""
    folder.mkdir(exist_ok=True)
    return subprocess.run(["ffmpeg", "-v", "error", *arguments.split(), *more],
                          cwd=folder, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, check=True).stdout


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def heading(*cells: str) -> None:
    row(*cells)
    print("|---" * len(cells) + "|")


class Stage:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.environment = dict(os.environ, HEADWATER_ADMIN_TOKEN=secrets.token_hex(16))
        self.origin = contextlib.ExitStack()
        self.url = ""
        # The process behind each address that a service has printed.
        self.pids: dict[str, int] = {}

    def start(self, *options: str, host: str = "127.0.0.1", port: int = 0) -> None:
        """Starts the origin, or stops it and starts it again on the same folder."""
        self.origin.close()
        self.url = self.origin.enter_context(
            self.service("up", "--data", str(self.folder / "data"), "--host", host, "--port", str(port), *options))

    def publish(self, media: Path) -> str:
        """Each run gets a title of its own, and so a swarm and a ledger of its own."""
        title = "run-" + secrets.token_hex(4)
        self.command("publish", str(media), "--id", title)
        return title

    def info_hash(self, title: str) -> bytes:
        return bytes.fromhex(json.loads(get(f"{self.url}/api/v1/titles/{title}"))["infoHash"])

    def command(self, *arguments: str) -> None:
        subprocess.run([LAUNCHER, *arguments, "--server", self.url],
                       env=self.environment, stdout=subprocess.DEVNULL, check=True)

    def agent(self, cache: str | None = None, launcher: Path = LAUNCHER, port: int = 0) -> contextlib.AbstractContextManager[str]:
        return self.service("agent", "--server", self.url, "--listen", f"127.0.0.1:{port}", "--peer-host", "127.0.0.1",
                            "--cache", cache or tempfile.mkdtemp(dir=self.folder), launcher=launcher)

    def sent(self) -> collections.Counter[str]:
        """The media bytes that have left the origin, by reason."""
        series = re.findall(r'^headwater_origin_sent_bytes_total\{reason="(\w+)"\} (\S+)',
                            get(self.url + "/metrics").decode(), re.MULTILINE)
        return collections.Counter({reason: int(float(value)) for reason, value in series})

    @contextlib.contextmanager
    def service(self, *arguments: str, launcher: Path = LAUNCHER, prefix: Sequence[str] = ()) -> Iterator[str]:
        """Gives the address that the service prints when it is ready."""
        with tempfile.TemporaryFile("w+") as log, subprocess.Popen(
                [*prefix, launcher, *arguments], env=self.environment, stdout=subprocess.PIPE, stderr=log, text=True) as process:
            try:
                address = re.search(r"https?://[^/\s]+", process.stdout.readline() if process.stdout else "")
                if not address:
                    log.seek(0)
                    raise RuntimeError(f"{arguments[0]} did not start: {log.read()}")
                self.pids[address.group()] = process.pid
                yield address.group()
            finally:
                process.terminate()


def run(command: str, parts: dict[str, Callable[[Stage], None]], java_options: str = "") -> None:
    """Runs the parts that the command line names, or all, on one stage."""
    chosen = sys.argv[1:] or list(parts)
    if not set(chosen) <= set(parts):
        print(f"{command}: the parts are " + ", ".join(parts), file=sys.stderr)
        sys.exit(2)
    if not shutil.which("ffmpeg"):
        sys.exit(f"{command}: ffmpeg is needed")
    with tempfile.TemporaryDirectory() as folder:
        stage = Stage(Path(folder))
        stage.environment["JAVA_OPTS"] = f"{java_options} {os.environ.get('JAVA_OPTS', '')}"
        with stage.origin:
            stage.start()
            for part in chosen:
                parts[part](stage)
                print()
