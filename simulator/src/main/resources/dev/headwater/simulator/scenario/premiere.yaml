# Uedera and Fujita, V-A. The paper gives no piece size; with 64 kB there are 600 pieces.
version: 1
description: Everybody arrives at once, and the origin has no limit
peers: 100
title: {length: 10m, bitrate: 512kbit, piece: 64kB}
link: {upload: 1024kbit, download: 1024kbit}
network: {query-delay: 1s}
player: {late: skip, buffer: 0, random-piece: true}
viewers: {leave: watched}
