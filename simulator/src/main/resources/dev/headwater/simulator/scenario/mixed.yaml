# Carlsson, Eager and Mahanti, 6.4.
version: 1
extends: steady
description: As steady, with uplinks of once and twice the video's rate
groups:
  slow: {upload: 1mbit, download: 3mbit}
  fast: {share: 0.5, upload: 2mbit, download: 6mbit}
