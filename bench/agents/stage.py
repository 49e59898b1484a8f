"""A real origin with one published title, on loopback, and the processes that a benchmark starts beside it."""
import collections
import contextlib
import os
import re
import secrets
import subprocess
import tempfile
import urllib.request
from collections.abc import Iterator
from pathlib import Path

LAUNCHER = Path(__file__).resolve().parents[2] / "headwater"
SECONDS, SEGMENT_SECONDS = 90, 2
DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def get(url: str) -> bytes:
    with DIRECT.open(url, timeout=60) as response:
        return response.read()


class Stage:
    def __init__(self, folder: Path, stack: contextlib.ExitStack) -> None:
        self.folder = folder
        self.media = folder / "media"
        self.environment = dict(os.environ, HEADWATER_ADMIN_TOKEN=secrets.token_hex(16))
        self.media.mkdir()
        subprocess.run(
            f"ffmpeg -v error -f lavfi -i testsrc2=s=640x360:r=25,noise=alls=20:allf=t -f lavfi -i sine -t {SECONDS}"
            " -c:v libx264 -preset ultrafast -b:v 900k -maxrate 900k -bufsize 450k -g 50 -sc_threshold 0 -c:a aac"
            f" -hls_time {SEGMENT_SECONDS} -hls_playlist_type vod -hls_segment_filename part%03d.ts index.m3u8".split(),
            cwd=self.media, stdin=subprocess.DEVNULL, check=True)
        self.segments = sorted(self.media.glob("*.ts"))
        self.size = sum(segment.stat().st_size for segment in self.segments)
        self.url = stack.enter_context(self.service("up", "--data", str(folder / "data"), "--host", "127.0.0.1", "--port", "0"))

    def publish(self) -> str:
        """Each run gets a title of its own, and so a swarm and a ledger of its own."""
        title = "run-" + secrets.token_hex(4)
        subprocess.run([LAUNCHER, "publish", self.media, "--server", self.url, "--id", title],
                       env=self.environment, capture_output=True, check=True)
        return title

    def agent(self) -> contextlib.AbstractContextManager[str]:
        return self.service("agent", "--server", self.url, "--listen", "127.0.0.1:0", "--peer-host", "127.0.0.1",
                            "--cache", tempfile.mkdtemp(dir=self.folder))

    def sent(self) -> collections.Counter[str]:
        """The media bytes that have left the origin, by reason."""
        series = re.findall(r'^headwater_origin_sent_bytes_total\{reason="(\w+)"\} (\S+)',
                            get(self.url + "/metrics").decode(), re.MULTILINE)
        return collections.Counter({reason: int(float(value)) for reason, value in series})

    @contextlib.contextmanager
    def service(self, *arguments: str) -> Iterator[str]:
        """Gives the address that the service prints when it is ready."""
        with tempfile.TemporaryFile("w+") as log, subprocess.Popen(
                [LAUNCHER, *arguments], env=self.environment, stdout=subprocess.PIPE, stderr=log, text=True) as process:
            try:
                address = re.search(r"http://[^/\s]+", process.stdout.readline() if process.stdout else "")
                if not address:
                    log.seek(0)
                    raise RuntimeError(f"{arguments[0]} did not start: {log.read()}")
                yield address.group()
            finally:
                process.terminate()


@contextlib.contextmanager
def staged() -> Iterator[Stage]:
    with tempfile.TemporaryDirectory() as folder, contextlib.ExitStack() as stack:
        yield Stage(Path(folder), stack)
