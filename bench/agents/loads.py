"""What puts load on a service, and what reads how the service bears it."""
import base64
import contextlib
import json
import os
import re
import resource
import socket
import struct
import subprocess
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

UDP_SEGMENT = 103
ANNOUNCE_BYTES, PEERS_IN_REPLY = 98, 50
# Few enough for a socket's default buffer, so that none is lost.
BATCH, UNDER_WAY = 32, 128
SUMMARY = """
function done(summary, latency)
  local e = summary.errors
  print("summary", summary.requests, summary.bytes, summary.duration, latency:percentile(99),
    e.connect + e.status + e.timeout)
end
"""


class Answered(NamedTuple):
    requests: int
    seconds: float
    mean_bytes: float
    p99_millis: float = 0


def wrk(url: str, seconds: int, lua: str = "", connections: int = 64) -> Answered:
    """Fails if any request is refused."""
    with tempfile.NamedTemporaryFile("w", suffix=".lua") as script:
        print(lua + SUMMARY, file=script, flush=True)
        said = subprocess.run(["wrk", "--threads", "1", "--connections", str(connections), "--duration", str(seconds),
                               "--timeout", "20", "--script", script.name, url], stdout=subprocess.PIPE, text=True, check=True).stdout
    requests, size, micros, p99, failures = map(float, said.split("summary")[-1].split())
    if failures or not requests:
        raise RuntimeError(said)
    return Answered(int(requests), micros / 1e6, size / requests, p99 / 1e3)


def escaped(info_hash: bytes) -> str:
    return "%" + info_hash.hex("%")


class UdpPeers:
    """Peers on one address of loopback, each with a port of its own, that announce in turn."""

    def __init__(self, host: str, tracker_port: int, swarm: bytes, count: int) -> None:
        self.socket = socket.socket(type=socket.SOCK_DGRAM)
        self.socket.bind((host, 0))
        self.socket.connect(("127.0.0.1", tracker_port))
        self.socket.settimeout(5)
        self.socket.send(struct.pack(">QII", 0x41727101980, 0, 0))
        connection = self.socket.recv(16)[8:]
        announces = [connection + struct.pack(">II20s20sQQQIIIiH", 1, port, swarm, b"%020d" % port, 0, 1, 0, 0, 0, 0, PEERS_IN_REPLY, port)
                     for port in range(1024, 1024 + count)]
        self.batches = [b"".join(announces[first:first + BATCH]) for first in range(0, count, BATCH)]
        # One call then sends a whole batch, which leaves this side far less work than the tracker's.
        self.socket.setsockopt(socket.IPPROTO_UDP, UDP_SEGMENT, ANNOUNCE_BYTES)
        self.socket.setblocking(False)


def announce_by_udp(groups: list[UdpPeers], seconds: float | None) -> Answered:
    """For so long, or until each peer has announced once. It polls, so that the tracker never pays for waking it."""
    turns = [(group.socket, group.batches[index]) for index in range(len(groups[0].batches)) for group in groups]
    reply, waiting = bytearray(2048), []
    turn = answered = size = 0
    began = time.monotonic()
    while True:
        while len(waiting) < UNDER_WAY // BATCH and (time.monotonic() - began < seconds if seconds else turn < len(turns)):
            peers, batch = turns[turn % len(turns)]
            peers.send(batch)
            waiting.append((peers.recv_into, len(batch) // ANNOUNCE_BYTES))
            turn += 1
        if not waiting:
            return Answered(answered, time.monotonic() - began, size / answered)
        receive, left = waiting.pop(0)
        answered += left
        give_up_at = time.monotonic() + 10
        while left:
            try:
                size += receive(reply)
                left -= 1
            except BlockingIOError:
                if time.monotonic() > give_up_at:
                    raise RuntimeError("an announce got no reply") from None


def open_tab(port: int, swarm: bytes, number: int) -> socket.socket:
    tab = socket.create_connection(("127.0.0.1", port), timeout=30)
    tab.sendall(b"GET /announce HTTP/1.1\r\nHost: bench\r\nUpgrade: websocket\r\nConnection: Upgrade\r\n"
                b"Sec-WebSocket-Version: 13\r\nSec-WebSocket-Key: " + base64.b64encode(bytes(16)) + b"\r\n\r\n")
    tab.recv(4096)
    message = json.dumps({"action": "announce", "info_hash": swarm.decode("latin-1"), "peer_id": f"{number:020}", "left": 1,
                          "hw_v1": {"want": 1, "key": f"{number:036}", "track": 0, "position": 0, "reachable": True}}).encode()
    # One masked text frame, whose mask is all zeros.
    tab.sendall(b"\x81\xfe" + len(message).to_bytes(2, "big") + bytes(4) + message)
    if b"interval" not in tab.recv(4096):
        raise RuntimeError("the tracker has refused a tab")
    return tab


def allow_many_files() -> None:
    most = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
    resource.setrlimit(resource.RLIMIT_NOFILE, (most, most))


def live_heap(pid: int) -> int:
    return int(subprocess.run(["jcmd", str(pid), "GC.class_histogram"], stdout=subprocess.PIPE, check=True).stdout.split()[-1])


def resident_bytes(pid: int, field: str = "VmRSS") -> int:
    """VmHWM is the most that it has ever been."""
    return 1024 * int(re.findall(field + r":\s*(\d+)", Path(f"/proc/{pid}/status").read_text())[0])


CORES = sorted(os.sched_getaffinity(0))
SERVICE_CORE, LOAD_CORE = CORES[0], CORES[-1]


@contextlib.contextmanager
def on_core(core: int) -> Iterator[None]:
    """Holds this thread to the core meanwhile, and what it starts for good."""
    before = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {core})
    try:
        yield
    finally:
        os.sched_setaffinity(0, before)
