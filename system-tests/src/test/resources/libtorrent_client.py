"""A stock libtorrent on loopback: libtorrent_client.py TORRENT FOLDER fetch|seed

Prints "complete" once it has the whole torrent. Then "fetch" exits, and "seed" goes on until its input is closed.
"""
import select
import sys
import time

import libtorrent

GIVE_UP_SECONDS = 120

torrent, folder, role = sys.argv[1:]
session = libtorrent.session({
    "listen_interfaces": "127.0.0.1:0",
    "enable_dht": False,
    "dht_bootstrap_nodes": "",
    "enable_lsd": False,
    "enable_upnp": False,
    "enable_natpmp": False,
    "allow_multiple_connections_per_ip": True,
    "alert_mask": libtorrent.alert.category_t.error_notification | libtorrent.alert.category_t.tracker_notification,
})
handle = session.add_torrent({"ti": libtorrent.torrent_info(torrent), "save_path": folder})
deadline = time.monotonic() + GIVE_UP_SECONDS
while not handle.status().is_seeding:
    for alert in session.pop_alerts():
        print(alert.message(), file=sys.stderr, flush=True)
    if time.monotonic() > deadline:
        sys.exit(f"stuck at {handle.status().progress:.0%}")
    time.sleep(0.05)
print("complete", flush=True)
if role == "seed":
    select.select([sys.stdin], [], [], GIVE_UP_SECONDS)
del handle, session
