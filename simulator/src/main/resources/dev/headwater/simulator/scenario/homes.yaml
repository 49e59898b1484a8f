# The audience of bench/homes. Its agents go on sharing after their players have finished.
version: 1
description: Twelve viewers at home, 3 s apart, over TCP
peers: 12
title: {length: 2m, bitrate: 3070kbit, piece: 64KiB}
arrivals: {pattern: even, rate: 20/min}
network: {model: bbr, latency: 20ms, queue: 100ms}
origin: {latency: 15ms}
link: {upload: 8mbit, download: 30mbit}
player: {late: stall, buffer: 30s, segment: 4s}
viewers: {linger: 24h}
