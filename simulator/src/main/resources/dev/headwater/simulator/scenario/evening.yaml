version: 1
description: An ordinary evening, with seeks, early quits, uneven uplinks and peers that cannot be dialled
peers: 400
title: {length: 20m, bitrate: 2mbit, piece: 128KiB}
arrivals: {pattern: poisson, rate: 6/min}
network: {latency: 50ms}
player: {late: stall, buffer: 30s}
viewers: {unreachable: 0.3, quit: 0.3, seeks: 0.5}
groups:
  cable: {upload: 4mbit, download: 30mbit}
  dsl: {share: 0.35, upload: 1mbit, download: 12mbit}
  fibre: {share: 0.15, upload: 20mbit, download: 100mbit}
  mobile: {share: 0.1, upload: 0, download: 8mbit}
