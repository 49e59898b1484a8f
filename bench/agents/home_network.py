"""Homes in network namespaces, around the namespace of this process, where the origin listens.

    viewer -- router ==uplink, downlink== core -- delay line
                                           |
                                         origin

The kernel's token bucket filter gives each link its rate and queue. It sits on the router, so a full queue drops packets
as a real one does, and cannot slow the viewer's socket directly. The core sends every packet through delay_line.py.
"""
import contextlib
import dataclasses
import fcntl
import os
import struct
import subprocess
import sys
from pathlib import Path

ORIGIN_ADDRESS = "10.77.0.2"
QUEUE_MILLIS = 100
ORIGIN_DELAY_MILLIS = 5
TUNSETIFF, IFF_TUN, IFF_NO_PI = 0x400454CA, 0x0001, 0x1000
ROUTING = "echo 1 >/proc/sys/net/ipv4/ip_forward; for check in /proc/sys/net/ipv4/conf/*/rp_filter; do echo 0 >$check; done"
FIREWALL = """table ip home {
  chain outgoing { type nat hook postrouting priority 100; oifname "wan" masquerade %s; }
  chain to_router { type filter hook input priority 0; iifname "wan" ct state new drop; }
  chain through { type filter hook forward priority 0; iifname "wan" ct state new drop; %s }
}"""
# What each kind of router puts into those rules. An open one has none, and its viewer can be dialled.
NATS = {"open": (), "cone": ("", ""), "symmetric": ("fully-random", ""), "no-udp": ("", "meta l4proto udp drop;")}


@dataclasses.dataclass(frozen=True)
class Link:
    """A viewer's access link. The delay is one-way, and the loss is in each direction."""
    up_mbit: float
    down_mbit: float
    delay_millis: float = 10
    loss: float = 0
    congestion_control: str = "bbr"

    def __str__(self) -> str:
        loss = f", {100 * self.loss:g}% loss" if self.loss else ""
        return f"{self.up_mbit:g} up, {self.down_mbit:g} down, {self.delay_millis:g} ms{loss}, {self.congestion_control}"


def inside(namespace: int) -> list[str]:
    """The start of a command that is to run in a namespace, which is named by the process that holds it."""
    return ["nsenter", f"--net=/proc/{namespace}/ns/net"]


def configure(namespace: int, script: str) -> None:
    subprocess.run([*inside(namespace), "sh", "-ec", script], check=True)


def shaping(device: str, mbit: float) -> str:
    return f"tc qdisc add dev {device} root tbf rate {mbit}mbit burst 3100 latency {QUEUE_MILLIS}ms"


class HomeNetwork(contextlib.ExitStack):
    def __init__(self, link: Link) -> None:
        super().__init__()
        self.link, self.homes = link, 0
        self.core = self.namespace()
        # Packets that have come back from the delay line use the main table, and all others a table that leads into it.
        tun = os.open("/dev/net/tun", os.O_RDWR | os.O_NONBLOCK)
        self.callback(os.close, tun)
        fcntl.ioctl(tun, TUNSETIFF, struct.pack("16sH22x", b"delay", IFF_TUN | IFF_NO_PI))
        configure(os.getpid(), f"ip link set lo up; ip link set delay netns {self.core}")
        configure(self.core, f"{ROUTING}; ip link set delay up txqueuelen 10000; ip route add default dev delay table 7;"
                             "ip rule add iif delay lookup main priority 1; ip rule add iif lo lookup main priority 2;"
                             "ip rule add lookup 7 priority 3")
        self.connect(self.core, "origin", os.getpid(), "10.77.0")
        self.callback(configure, os.getpid(), "ip link delete wan")
        delays = (2 * link.delay_millis / 1000, (link.delay_millis + ORIGIN_DELAY_MILLIS) / 1000, link.loss)
        self.delay_line = self.enter_context(subprocess.Popen(
            [sys.executable, "-B", Path(__file__).with_name("delay_line.py"), str(tun), *map(str, delays)],
            stdin=subprocess.PIPE, stdout=subprocess.PIPE, pass_fds=[tun]))

    def add_home(self, nat: str) -> int:
        """Returns the namespace for the viewer's programs. `nat` is one of NATS."""
        self.homes += 1
        router, viewer, device = self.namespace(), self.namespace(), f"home{self.homes}"
        self.connect(self.core, device, router, f"10.78.{self.homes}")
        self.connect(router, "lan", viewer, f"10.77.{self.homes}")
        configure(router, f"{ROUTING}; {shaping('wan', self.link.up_mbit)}")
        configure(self.core, f"ip route add 10.77.{self.homes}.0/24 via 10.78.{self.homes}.2; {shaping(device, self.link.down_mbit)}")
        if nat != "open":
            configure(router, f"echo '{FIREWALL % NATS[nat]}' | nft -f -")
        return viewer

    def finish(self) -> int:
        """Stops all traffic, and returns the bytes that the origin has sent."""
        return int(self.delay_line.communicate()[0])

    def namespace(self) -> int:
        """It lasts until its holder's input closes, so none outlives this process."""
        holder = self.enter_context(subprocess.Popen(["unshare", "--net", "sh", "-c", "ip link set lo up && echo && exec cat"],
                                                     stdin=subprocess.PIPE, stdout=subprocess.PIPE))
        if not (holder.stdout and holder.stdout.readline()):
            raise RuntimeError("cannot make a network namespace")
        return holder.pid

    def connect(self, upstream: int, device: str, downstream: int, subnet: str) -> None:
        """Segmentation offload is off, so that queues and losses see packets of real size."""
        configure(upstream, f"ip link add {device} type veth peer name wan netns {downstream};"
                            f"ip address add {subnet}.1/24 dev {device}; ip link set {device} up")
        configure(downstream, f"ip address add {subnet}.2/24 dev wan; ip link set wan up gso_max_segs 1;"
                              f"ip route add default via {subnet}.1 congctl {self.link.congestion_control}")
