"""The program behind bench/speed. Each part prints a table for docs/performance.md."""
from agent_speed import launch, memory, transfer
from service_speed import announces, million, restart, segments, websockets
from stage import run

if __name__ == "__main__":
    run("speed", {part.__name__: part for part in (segments, announces, million, websockets, restart, transfer, memory, launch)})
