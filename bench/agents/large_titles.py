"""The program behind bench/large-titles. Each part prints a table for docs/performance.md."""
import os
import statistics
import struct
import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from stage import Stage, ffmpeg, get, heading, row, run

RUNS = 3
KILOBITS = (3000, 1400, 700, 350, 150)
SOUND = len(KILOBITS)


def minute(stage: Stage, name: str, kilobits: tuple[int, ...]) -> Path:
    """Noise, so that each picture track takes all the bits that it is given."""
    if not (stage.folder / name).exists():
        tracks = " ".join(f"-map 0 -b:v:{index} {rate}k -maxrate:v:{index} {rate}k -bufsize:v:{index} {rate}k"
                          for index, rate in enumerate(kilobits))
        ffmpeg(stage.folder, "-f lavfi -i testsrc2=s=320x180:r=25,noise=alls=80:allf=t -f lavfi -i anoisesrc=r=48000 -t 60"
               f" {tracks} -map 1 -c:v libx264 -preset ultrafast -g 100 -sc_threshold 0 -c:a aac -b:a 128k {name}")
    return stage.folder / name


def film(stage: Stage, minutes: int) -> Path:
    """One MP4 file, with its index at the end."""
    folder = stage.folder / f"film-{minutes}"
    if not folder.exists():
        ffmpeg(folder, f"-stream_loop {minutes - 1} -i", str(minute(stage, "one.mp4", (5500,))), "-c", "copy", "film.mp4")
    return folder


def ladder(stage: Stage, minutes: int) -> Path:
    """Five renditions and the audio, in fMP4 segments of four seconds."""
    folder = stage.folder / f"ladder-{minutes}"
    if not folder.exists():
        variants = " ".join(f"v:{index},agroup:a" for index in range(SOUND)) + " a:0,agroup:a"
        ffmpeg(folder, f"-stream_loop {minutes - 1} -i", str(minute(stage, "five.mp4", KILOBITS)),
               *"-map 0 -c copy -hls_time 4 -hls_playlist_type vod -hls_segment_type fmp4 -master_pl_name master.m3u8".split(),
               "-hls_segment_filename", "%v/%04d.m4s", "-var_stream_map", variants, "%v/index.m3u8")
    return folder


def timed(work: Callable[[], object]) -> float:
    began = time.monotonic()
    work()
    return time.monotonic() - began


def publish(stage: Stage) -> None:
    """The files are in the page cache for all three. The copy shows what the disk allows: a publish ends in a sync too."""
    heading("Title", "Size", "Files", "`publish`", "`sha1sum`", "Speed over `sha1sum`'s", "A synced copy")
    stage.command("delete", stage.publish(ladder(stage, 30)))
    for name, make in (("MP4", film), ("Ladder", ladder)):
        for minutes in (30, 60, 120):
            folder, copy = make(stage, minutes), stage.folder / "copy"
            files = sorted(str(file.relative_to(folder)) for file in folder.rglob("*") if file.is_file())
            publishing, hashing, copying = [], [], []
            for _ in range(RUNS):
                os.sync()
                hashing.append(timed(lambda: subprocess.run(["sha1sum", *files], cwd=folder, capture_output=True, check=True)))
                publishing.append(timed(lambda: stage.command("publish", str(folder), "--id", "timed")))
                stage.command("delete", "timed")
                os.sync()
                copying.append(timed(lambda: synced_copy(folder, files, copy)))
                copy.unlink()
            ours, theirs, disk = map(statistics.median, (publishing, hashing, copying))
            row(f"{name}, {minutes} min", f"{sum((folder / file).stat().st_size for file in files) / 1e9:.2f} GB",
                f"{len(files):,}", f"{ours:.1f} s", f"{theirs:.1f} s", f"{theirs / ours:.2f}", f"{disk:.1f} s")


def synced_copy(folder: Path, files: list[str], copy: Path) -> None:
    with copy.open("wb") as output:
        subprocess.run(["cat", *files], cwd=folder, stdout=output, check=True)
        os.fsync(output.fileno())


def open_ladder(root: str) -> None:
    get(f"{root}/master.m3u8")
    for file in ("index.m3u8", "init_{}.mp4", "0000.m4s"):
        for track in (1, SOUND):
            get(f"{root}/{track}/{file.format(track)}")


def open_film(root: str) -> None:
    """Goes from box to box to the index, reads that, and then the first half megabyte."""
    url, offset = f"{root}/film.mp4", 0
    while True:
        size, kind, wide = struct.unpack(">I4sQ", get(url, f"{offset}-{offset + 15}"))
        if kind == b"moov":
            break
        offset += wide if size == 1 else size
    get(url, f"{offset}-")
    get(url, "0-524287")


def start_up(stage: Stage) -> None:
    """A cold title is one that the origin has not opened since it started. Other titles have warmed all code."""
    heading("Up to the first frame's bytes", "From", "One minute", "Two hours", "Difference")
    for name, make, begin in (("MP4", film, open_film), ("Ladder", ladder, open_ladder)):
        warming, *titles = (stage.publish(make(stage, minutes)) for minutes in (1, 1, 120))
        times: dict[str, dict[str, list[float]]] = {}

        def measure(source: str, host: str) -> None:
            begin(f"{host}/titles/{warming}")
            for title in titles:
                time.sleep(1)
                times.setdefault(source, {}).setdefault(title, []).append(timed(lambda: begin(f"{host}/titles/{title}")))
            time.sleep(1)

        for _ in range(RUNS):
            stage.start()
            measure("the origin, cold", stage.url)
            measure("the origin", stage.url)
            cache = tempfile.mkdtemp(dir=stage.folder)
            for source in ("a new agent", "an agent that has played it before"):
                with stage.agent(cache) as gateway:
                    measure(source, gateway)
        for source, by_title in times.items():
            short, long = (1000 * statistics.median(by_title[title]) for title in titles)
            row(name, source, f"{short:.0f} ms", f"{long:.0f} ms", f"{long - short:.0f} ms")
        stage.command("delete", titles[-1])


def play(stage: Stage) -> None:
    heading("ffmpeg reads all two hours", "From the disk", "Through an agent", "Packets")
    for name, folder, entry in (("MP4", film(stage, 120), "film.mp4"), ("Ladder", ladder(stage, 120), "master.m3u8")):
        title, sums, seconds = stage.publish(folder), [], []
        with stage.agent() as gateway:
            for source in (entry, f"{gateway}/titles/{title}/{entry}"):
                seconds.append(timed(lambda: sums.append(ffmpeg(folder, f"-i {source} -map 0 -c copy -f framecrc -"))))
        row(name, *(f"{taken:.0f} s" for taken in seconds),
            f"{len(sums[0].splitlines()):,}, " + ("all the same" if sums[0] == sums[1] else "**changed**"))
        stage.command("delete", title)


if __name__ == "__main__":
    run("large-titles", {"publish": publish, "start-up": start_up, "play": play}, "-Xmx256m")
