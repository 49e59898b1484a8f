version: 1
extends: premiere
description: The premiere, with a player that buffers whole segments and stalls
player: {late: stall, buffer: 30s}
