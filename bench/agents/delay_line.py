"""Delays the packets of a TUN device, drops some at random, and gives the rest back: delay_line.py FD LATENCY ORIGIN_LATENCY LOSS

It does the job of netem, which many kernels are built without. Latencies are one-way, in seconds. The loss is that of
one viewer's link, so a packet between two viewers runs the risk twice. When its input closes, it prints the TCP and UDP
payload bytes that the origin has sent to viewers.
"""
import collections
import os
import random
import select
import socket
import sys
import time

from home_network import ORIGIN_ADDRESS

ORIGIN = socket.inet_aton(ORIGIN_ADDRESS)
UDP_HEADER_BYTES = 8


def payload_bytes(packet: bytes) -> int:
    transport = packet[4 * (packet[0] & 0x0F):]
    return len(transport) - (4 * (transport[12] >> 4) if packet[9] == socket.IPPROTO_TCP else UDP_HEADER_BYTES)


def relay(tun: int, latency: float, origin_latency: float, loss: float) -> int:
    # Packets with the same delay leave in the order in which they came, so each delay needs only a queue.
    between_viewers: collections.deque[tuple[float, bytes]] = collections.deque()
    with_origin: collections.deque[tuple[float, bytes]] = collections.deque()
    from_origin = 0
    while True:
        due = min((queue[0][0] for queue in (between_viewers, with_origin) if queue), default=None)
        # Waking for every packet would cost more processor time than a millisecond of precision is worth.
        readable = select.select([sys.stdin] if due else [sys.stdin, tun], [], [], 0.001 if due else None)[0]
        if sys.stdin in readable:
            return from_origin
        now = time.monotonic()
        try:
            while packet := os.read(tun, 2048):
                is_origins = ORIGIN in (packet[12:16], packet[16:20])
                if packet[0] >> 4 == 4 and random.random() < (1 - loss) ** (1 if is_origins else 2):
                    (with_origin if is_origins else between_viewers).append((now + (origin_latency if is_origins else latency), packet))
                    from_origin += payload_bytes(packet) if packet[12:16] == ORIGIN else 0
        except BlockingIOError:
            pass
        for queue in between_viewers, with_origin:
            while queue and queue[0][0] <= now:
                os.write(tun, queue.popleft()[1])


if __name__ == "__main__":
    os.nice(-10)
    print(relay(int(sys.argv[1]), *map(float, sys.argv[2:])))
