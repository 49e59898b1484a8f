# D'Acunto, Vinko and Sips, VI-C.
version: 1
extends: flashcrowd-high
description: As flashcrowd-high, but the arrivals start at 10 a second and die away
arrivals: {pattern: decay, rate: 10/s}
