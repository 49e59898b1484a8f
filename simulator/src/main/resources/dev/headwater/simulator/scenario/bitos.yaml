# Vlavianos, Iliofotou and Faloutsos, VI. The paper gives no buffering time, and says only that the peers arrive almost
# together. Its pieces of 256 KB come in blocks from four neighbours at once; here one neighbour sends a whole piece,
# so a piece of a quarter that size takes the same time. A peer has BitTorrent's 80 links.
version: 1
description: A flash crowd on links no faster than the video, with four seeders and no origin
peers: 400
seeders: {count: 4, upload: 500kbit}
title: {length: 10m, bitrate: 500kbit, piece: 64KiB}
origin: {egress-limit: 0}
arrivals: {pattern: poisson, rate: 400/min}
link: {upload: 500kbit, download: 500kbit}
player: {late: skip, buffer: 0, start: 60s}
viewers: {leave: downloaded, linger: 0}
settings: {max-neighbours: 80}
