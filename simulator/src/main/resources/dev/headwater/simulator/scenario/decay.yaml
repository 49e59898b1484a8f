# Carlsson, Eager and Mahanti, 6.3, with B = 10. Starting at 15 a minute, 500 arrivals decay with their gamma = 1/2.
version: 1
extends: steady
description: A rush of arrivals that dies away, and an origin that can send ten streams
peers: 500
origin: {egress-limit: 10mbit}
arrivals: {pattern: decay, rate: 15/min}
measure: {skip-first: 0, skip-last: 0}
