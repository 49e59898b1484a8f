"""Replicas as processes on loopback, with the engines that they share and nginx in front."""
import contextlib
import os
import re
import secrets
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from stage import LAUNCHER, Stage, get

ROOT = LAUNCHER.parent


def free_port() -> int:
    """Below those that the kernel gives out, so that it stays free while its replica is down."""
    while True:
        port = 10_000 + secrets.randbelow(20_000)
        with socket.socket() as probe, contextlib.suppress(OSError):
            probe.bind(("127.0.0.1", port))
            return port


def processor_seconds(pid: int | str) -> float:
    fields = Path(f"/proc/{pid}/stat").read_text().rsplit(")", 1)[1].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


class Process:
    """A program that listens on a port, and can be started again."""

    def __init__(self, command: list[object], port: int, environment: dict[str, str] | None = None) -> None:
        if not shutil.which(str(command[0])):
            sys.exit(f"{command[0]} is needed")
        self.command, self.port, self.environment = [str(word) for word in command], port, environment
        self.url = f"http://127.0.0.1:{port}"
        self.management = self.url
        self.log = tempfile.TemporaryFile("w+")
        self.start()

    def start(self) -> None:
        self.process = subprocess.Popen(self.command, env=self.environment, stdout=self.log, stderr=self.log)

    def ready(self) -> "Process":
        give_up_at = time.monotonic() + 180
        while self.process.poll() is None and time.monotonic() < give_up_at:
            with contextlib.suppress(OSError), socket.create_connection(("127.0.0.1", self.port)):
                return self
            time.sleep(0.1)
        self.log.seek(0)
        raise RuntimeError(f"{self.command[:2]} did not start: {self.log.read()}")

    def stop(self) -> None:
        self.process.terminate()
        self.process.wait()

    def kill(self) -> None:
        self.process.kill()
        self.process.wait()

    def metric(self, prefix: str) -> float:
        return sum(float(line.split()[-1]) for line in get(self.management + "/metrics").decode().splitlines() if line.startswith(prefix))

    def processor_seconds(self) -> float:
        return processor_seconds(self.process.pid)

    def journal_seconds(self) -> float:
        """The part of that which its journals' readers have taken. Each is one thread."""
        threads = Path(f"/proc/{self.process.pid}/task")
        seconds = 0.0
        for thread in threads.iterdir():
            with contextlib.suppress(FileNotFoundError, ProcessLookupError):
                if (thread / "comm").read_text().startswith("journal-"):
                    seconds += processor_seconds(f"{self.process.pid}/task/{thread.name}")
        return seconds

    def __enter__(self) -> "Process":
        return self

    def __exit__(self, *failure: object) -> None:
        self.kill()


def nginx(parent: Path, port: int, http: str) -> Process:
    folder = Path(tempfile.mkdtemp(dir=parent))
    paths = "".join(f"{kind}_temp_path {kind};\n" for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi"))
    (folder / "nginx.conf").write_text("daemon off; master_process off; pid pid; error_log stderr;\n"
                                       f"events {{ worker_connections 4096; }}\nhttp {{\naccess_log off;\n{paths}{http}}}\n")
    return Process(["nginx", "-p", folder, "-e", "stderr", "-c", folder / "nginx.conf"], port)


@contextlib.contextmanager
def proxy(stage: Stage, servers: list[Process], trackers: list[Process]) -> Iterator[None]:
    """deploy/nginx's file before these replicas. The stage's commands go there meanwhile."""
    port = free_port()
    http = (ROOT / "deploy/nginx/headwater.conf").read_text().replace("listen 8080", f"listen 127.0.0.1:{port}")
    for name, replicas in {"server:8080": servers, "tracker:6969": trackers}.items():
        http = re.sub(f"server {name}(.*)", "".join(rf"server 127.0.0.1:{each.port}\1" for each in replicas), http)
    own = stage.url
    with nginx(stage.folder, port, http) as front:
        stage.url = front.ready().url
        try:
            yield
        finally:
            stage.url = own


class Cluster(contextlib.ExitStack):
    """Redis and S3Proxy. The stage's own origin is idle, and only lends its PostgreSQL."""

    def __init__(self, stage: Stage) -> None:
        super().__init__()
        self.stage = stage

    def __enter__(self) -> "Cluster":
        folder, port, key = self.stage.folder, free_port(), secrets.token_hex(16)
        self.redis = self.enter_context(Process(["redis-server", "--bind", "127.0.0.1", "--port", port, "--save", ""], port))
        (folder / "s3/media").mkdir(parents=True, exist_ok=True)
        port = free_port()
        (folder / "s3.properties").write_text(
            f"s3proxy.endpoint=http://127.0.0.1:{port}\ns3proxy.authorization=aws-v4\ns3proxy.identity=bench\n"
            f"s3proxy.credential={key}\njclouds.provider=filesystem\njclouds.filesystem.basedir={folder / 's3'}\n")
        s3 = self.enter_context(Process(["java", "-XX:TieredStopAtLevel=1", "-jar", ROOT / "system-tests/target/s3proxy.jar",
                                         "--properties", folder / "s3.properties"], port))
        postgres = folder / "data/postgres"
        self.postmaster, _, _, postgres_port = (postgres / "18/postmaster.pid").read_text().splitlines()[:4]
        self.environment = self.stage.environment | {
            "HEADWATER_JDBC_URL": f"jdbc:postgresql://localhost:{postgres_port}/postgres",
            "HEADWATER_JDBC_USER": "postgres",
            "HEADWATER_JDBC_PASSWORD": (postgres / "password").read_text().strip(),
            "HEADWATER_REDIS_URL": f"redis://127.0.0.1:{self.redis.ready().port}",
            "HEADWATER_S3_BUCKET": "media",
            "HEADWATER_S3_ENDPOINT": s3.ready().url,
            "HEADWATER_HOST": "127.0.0.1",
            "HEADWATER_PUBLIC_TRACKER_URL": "/announce",
            "AWS_ACCESS_KEY_ID": "bench",
            "AWS_SECRET_ACCESS_KEY": key,
            "AWS_EC2_METADATA_DISABLED": "true",
        }
        return self

    def database_seconds(self) -> float:
        """The processor time of those of PostgreSQL's processes that still run."""
        children = Path(f"/proc/{self.postmaster}/task/{self.postmaster}/children").read_text().split()
        return sum(processor_seconds(child) for child in children)

    def pairs(self, count: int, **settings: str) -> tuple[list[Process], list[Process]]:
        """So many servers, and as many trackers. A setting is named as its variable is, without the prefix."""
        environment = self.environment | {f"HEADWATER_{name.upper()}": value for name, value in settings.items()}

        def start(*arguments: object) -> Process:
            port, management = free_port(), free_port()
            service = Process([LAUNCHER, *arguments, "--port", port, "--management-port", management], port, environment)
            service.management = f"http://127.0.0.1:{management}"
            return self.enter_context(service)

        trackers = [start("tracker") for _ in range(count)]
        servers = [start("server", "--data", tempfile.mkdtemp(dir=self.stage.folder), "--tracker-url", tracker.url)
                   for tracker in trackers]
        return [each.ready() for each in servers], [each.ready() for each in trackers]
