"""The two clients that a player can read through."""
import contextlib
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import libtorrent

from player import Fetch
from shows import SEGMENT_SECONDS
from stage import Stage, get


@contextlib.contextmanager
def through_agent(stage: Stage, title: str) -> Iterator[Fetch]:
    with stage.agent() as gateway:
        yield lambda name: get(f"{gateway}/titles/{title}/{name}")


@contextlib.contextmanager
def through_libtorrent(stage: Stage, title: str) -> Iterator[Fetch]:
    """The title's own torrent, with its tracker and web seed, in order, and with a deadline on what the player reads."""
    info = libtorrent.torrent_info(libtorrent.bdecode(get(f"{stage.url}/torrents/{title}.torrent")))
    files = {info.files().file_name(index): index for index in range(info.num_files())}
    folder = tempfile.mkdtemp(dir=stage.folder)
    session = libtorrent.session({
        "listen_interfaces": "127.0.0.1:0", "enable_dht": False, "dht_bootstrap_nodes": "", "enable_lsd": False,
        "enable_upnp": False, "enable_natpmp": False, "allow_multiple_connections_per_ip": True, "tick_interval": 100})

    def fetch(name: str) -> bytes:
        if not session.get_torrents():
            session.add_torrent({"ti": info, "save_path": folder}).set_flags(libtorrent.torrent_flags.sequential_download)
        torrent, index = session.get_torrents()[0], files[name]
        last_byte = info.files().file_size(index) - 1
        pieces = range(info.map_file(index, 0, 1).piece, info.map_file(index, last_byte, 1).piece + 1)
        give_up = time.monotonic() + 60
        for piece in pieces:
            torrent.set_piece_deadline(piece, SEGMENT_SECONDS * 1000)
        while not all(map(torrent.have_piece, pieces)):
            if time.monotonic() > give_up:
                raise RuntimeError(f"libtorrent never got {name}")
            time.sleep(0.01)
        return Path(folder, title, name).read_bytes()

    try:
        yield fetch
    finally:
        for torrent in session.get_torrents():
            session.remove_torrent(torrent)
