# D'Acunto, Vinko and Sips, Table II and VI-C. They set no limit to downloads, and put a peer's links at 40 to 80.
version: 1
description: 1,500 viewers at once for an hour of video, and an origin that can send ten streams
peers: 1500
title: {length: 1h, bitrate: 800kbit, piece: 256KiB}
origin: {egress-limit: 8000kbit}
link: {upload: 1000kbit, download: 100mbit}
player: {late: skip, buffer: 0}
viewers: {leave: downloaded}
settings: {max-neighbours: 40, upload-slots: 5, look-ahead: 1h}
