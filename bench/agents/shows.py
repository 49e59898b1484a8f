"""The titles that an audience watches, and the order in which a player asks for their files."""
import dataclasses
from pathlib import Path

from stage import ffmpeg

SECONDS, SEGMENT_SECONDS = 90, 2
SOURCE = f"-f lavfi -i testsrc2=s=640x360:r=25,noise=alls=20:allf=t -f lavfi -i sine -t {SECONDS}"
ENCODER = f"-c:v libx264 -preset ultrafast -g 50 -sc_threshold 0 -c:a aac -hls_time {SEGMENT_SECONDS} -hls_playlist_type vod"


@dataclasses.dataclass(frozen=True)
class Show:
    folder: Path
    playlists: list[str]
    # For each segment, the files that must be there for it to play.
    steps: list[tuple[str, ...]]
    segment_seconds: int = SEGMENT_SECONDS

    def first(self, count: int) -> "Show":
        return dataclasses.replace(self, steps=self.steps[:count])

    def files(self) -> list[str]:
        return [file for step in self.steps for file in step]


def plain_show(parent: Path) -> Show:
    """Picture and sound in one track of about 1 Mbit/s."""
    folder = parent / "plain"
    if not folder.exists():
        ffmpeg(folder, f"{SOURCE} {ENCODER} -b:v 900k -maxrate 900k -bufsize 450k -hls_segment_filename part%03d.ts index.m3u8")
    return Show(folder, ["index.m3u8"], list(zip(segments(folder, "part"))))


def small_show(parent: Path) -> Show:
    """The same rate in few pixels, so that two cores can decode it in several browser tabs."""
    folder = parent / "small"
    if not folder.exists():
        ffmpeg(folder, f"-f lavfi -i testsrc2=s=192x108:r=15,noise=alls=60:allf=t -f lavfi -i sine -t {SECONDS} {ENCODER} -g 30"
               " -pix_fmt yuv420p -b:v 900k -maxrate 900k -bufsize 900k -hls_segment_filename part%03d.ts index.m3u8")
    return Show(folder, ["index.m3u8"], list(zip(segments(folder, "part"))))


def home_show(parent: Path) -> Show:
    """Two minutes at 3 Mbit/s in segments of 4 s. It is a small picture, padded to that rate."""
    folder = parent / "home"
    if not folder.exists():
        ffmpeg(folder, f"-f lavfi -i testsrc2=s=160x90:r=10 -f lavfi -i sine -t 120 {ENCODER} -hls_time 4 -g 40 -pix_fmt yuv420p -b:a 64k"
               " -b:v 2890k -maxrate 2890k -bufsize 2890k -x264-params nal-hrd=cbr -hls_segment_filename part%03d.ts index.m3u8")
    return Show(folder, ["index.m3u8"], list(zip(segments(folder, "part"))), 4)


def ladder_show(parent: Path, rendition: int) -> Show:
    """One of three renditions, from 0, with separate audio."""
    folder = parent / "ladder"
    if not folder.exists():
        renditions = " ".join(f"-map 0 -b:v:{index} {rate}k -maxrate:v:{index} {rate}k -bufsize:v:{index} {rate // 2}k"
                         for index, rate in enumerate((300, 600, 1200)))
        ffmpeg(folder, f"{SOURCE} {ENCODER} {renditions} -map 1 -master_pl_name master.m3u8 -hls_segment_filename %v-%03d.ts",
               "-var_stream_map", "v:0,agroup:a v:1,agroup:a v:2,agroup:a a:0,agroup:a", "%v.m3u8")
    steps = list(zip(segments(folder, f"{rendition}-"), segments(folder, "3-")))
    return Show(folder, ["master.m3u8", f"{rendition}.m3u8", "3.m3u8"], steps)


def segments(folder: Path, prefix: str) -> list[str]:
    return sorted(file.name for file in folder.glob(prefix + "*.ts"))
