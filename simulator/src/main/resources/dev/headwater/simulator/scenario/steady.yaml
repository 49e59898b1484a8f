# Carlsson, Eager and Mahanti, 6.2: B = 5, U = 1.25, D = 3U, 500 pieces. Their unit of time is the title's length,
# here 1000 s, so 6 arrivals a minute are their lambda = 100. A peer has 80 links, as in their footnote 6.
version: 1
description: A steady stream of arrivals, and an origin that can send five streams
peers: 6000
title: {length: 1000s, bitrate: 1mbit, piece: 250kB}
origin: {egress-limit: 5mbit}
arrivals: {pattern: poisson, rate: 6/min}
link: {upload: 1.25mbit, download: 3.75mbit}
player: {late: skip, buffer: 0}
viewers: {leave: downloaded}
measure: {skip-first: 0.1667, skip-last: 0.0833}
settings: {max-neighbours: 80, look-ahead: 1h}
