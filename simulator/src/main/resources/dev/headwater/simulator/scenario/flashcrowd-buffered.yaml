version: 1
extends: flashcrowd-high
description: The flash crowd of 1,500, with a player that buffers whole segments and stalls
player: {late: stall, buffer: 30s}
