"""Usage: libtorrent_peer.py TORRENT FOLDER [PORT]

Without a port it seeds what the folder holds, and prints its own. With one it fetches from that peer alone, over plain TCP,
and prints the seconds that took, by the clock and of the processor. It ends when its input does.
"""
import sys
import time
from collections.abc import Callable

import libtorrent


def wait_for(condition: Callable[[], object]) -> None:
    give_up_at = time.monotonic() + 300
    while not condition():
        if time.monotonic() > give_up_at:
            sys.exit("libtorrent has not got the title")
        time.sleep(0.01)


def main(torrent_file: str, folder: str, port: str = "") -> None:
    session = libtorrent.session({
        "listen_interfaces": "127.0.0.1:0", "enable_dht": False, "dht_bootstrap_nodes": "", "enable_lsd": False,
        "enable_upnp": False, "enable_natpmp": False, "allow_multiple_connections_per_ip": True,
        "enable_outgoing_utp": False, "enable_incoming_utp": False, "out_enc_policy": int(libtorrent.enc_policy.disabled)})
    with open(torrent_file, "rb") as file:
        # Neither the tracker nor the web seed.
        info = libtorrent.torrent_info({b"info": libtorrent.bdecode(file.read())[b"info"]})
    torrent = session.add_torrent({"ti": info, "save_path": folder})
    if port:
        wait_for(lambda: torrent.status().state == libtorrent.torrent_status.downloading and not torrent.status().paused)
        torrent.connect_peer(("127.0.0.1", int(port)))
        # It dials at its next tick, and that wait is no part of its rate.
        wait_for(lambda: torrent.status().total_payload_download)
    began, spent = time.monotonic(), time.process_time()
    wait_for(lambda: torrent.status().is_seeding)
    print(f"{time.monotonic() - began} {time.process_time() - spent}" if port else session.listen_port(), flush=True)
    sys.stdin.read()


if __name__ == "__main__":
    main(*sys.argv[1:])
