"""The program behind bench/fuzz. The targets are among each module's tests."""
import json
import os
import re
import struct
import subprocess
import sys
from pathlib import Path

from stage import LAUNCHER, ffmpeg, heading, row

ROOT = LAUNCHER.parent
WORK = ROOT / "bench/target/fuzz"
JAVA = str(Path(os.environ["JAVA_HOME"], "bin/java")) if "JAVA_HOME" in os.environ else "java"
CLASSES = os.pathsep.join(map(str, [WORK / "lib/*", ROOT / "cli/target/headwater.jar", *ROOT.glob("*/target/test-classes")]))
TARGETS = {
    "bencode": ("swarm.bencode.BencodeFuzzer", ""),
    "wire": ("swarm.link.WireFuzzer", ""),
    "traversal": ("swarm.traversal.internal.TraversalFuzzer", ""),
    "udp": ("tracker.internal.udp.UdpFuzzer", ""),
    "websocket": ("tracker.internal.signalling.WebSocketFuzzer", ""),
    "mp4": ("server.media.MediaFuzzer", "a.mp4"),
    "hls": ("server.media.MediaFuzzer", "a.m3u8"),
    "dash": ("server.media.MediaFuzzer", "a.mpd"),
}
PLAYLIST = (b'#EXTM3U\n#EXT-X-MAP:URI="0.ts",BYTERANGE="9@0"\n#EXT-X-KEY:METHOD=AES-128,URI="k.key"\n#EXTINF:2.5,\n'
            b"#EXT-X-BYTERANGE:50@10\n0.ts\n#EXT-X-DISCONTINUITY\n#EXTINF:2,\n1.ts\n#EXT-X-ENDLIST\n")
SEGMENTS = [
    '<SegmentTemplate media="$Number%01d$.ts" initialization="0.ts" startNumber="0" duration="2" timescale="1"/>',
    '<SegmentTemplate media="$Time$.ts"><SegmentTimeline><S t="0" d="1" r="1"/></SegmentTimeline></SegmentTemplate>',
    '<SegmentList duration="2"><SegmentURL media="0.ts" mediaRange="0-9"/><SegmentURL media="1.ts"/></SegmentList>',
    '<BaseURL>b.mp4</BaseURL><SegmentBase indexRange="0-999"><Initialization range="0-9"/></SegmentBase>',
]


def clip(flags: str) -> bytes:
    ffmpeg(WORK / "clips", f"-y -f lavfi -i color=s=16x16:d=1:r=6 -f lavfi -i anullsrc=r=8000:cl=mono -t 1 -c:v mpeg4 -g 2 "
                           f"-bf 1 -movflags {flags} {flags}.mp4")
    return (WORK / "clips" / f"{flags}.mp4").read_bytes()


def first_inputs(name: str) -> list[bytes]:
    if name == "wire":
        messages = [b"\x14\0d1:md9:hw_cpa_v1i1e12:hw_buffer_v1i3e11:lt_donthavei2ee1:pi9ee", b"\x0e", b"\x01", b"\x02",
                    b"\x06" + struct.pack(">3I", 0, 0, 8), b"\x14\x03d8:bufferedi5e7:playingi1ee",
                    b"\x14\x01d9:requester20:" + b"r" * 20 + b"3:seqi1e3:ttli2e4:type5:querye",
                    b"\x14\0d11:hw_proof_v11:p12:hw_ticket_v1138:v1.k.1." + b"0" * 128 + b".00e"]
        return [b"".join(struct.pack(">I", len(message)) + message for message in messages)]
    if name == "udp":
        url = b"/announce?token=eyJhbGciOiJIUzI1NiJ9.e30.AAAA"
        return [struct.pack(">2I", action, 7) + swarm * 20 + b"p" * 20 + bytes(40) + b"\x11\x11\x02" + bytes([len(url)]) + url
                for action in (1, 2) for swarm in (b"a", b"b")]
    if name == "websocket":
        offer = {"offer_id": "o", "offer": {"type": "offer", "sdp": "v=0"}}
        fields = [{"hw_v1": {"want": 5, "track": 0, "position": 0, "key": "k"}}, {"offers": [offer], "event": "started"},
                  offer | {"to_peer_id": "1" * 20}, {"action": "scrape"}]
        return ["\n".join(json.dumps({"action": "announce", "info_hash": swarm * 20, "peer_id": str(turn % 2) * 20} | more)
                          for turn, more in enumerate(fields)).encode() for swarm in "abc"]
    if name == "mp4":
        return [clip(flags) for flags in ("faststart", "frag_keyframe", "dash+frag_keyframe+global_sidx")]
    if name == "hls":
        return [PLAYLIST, b'#EXTM3U\n#EXT-X-MEDIA:TYPE=AUDIO,GROUP-ID="a",NAME="a",URI="b.m3u8"\n'
                          b'#EXT-X-STREAM-INF:BANDWIDTH=1,AUDIO="a"\nb.m3u8\n\0' + PLAYLIST]
    if name == "dash":
        return [f'<MPD mediaPresentationDuration="PT2S"><Period start="PT0S"><AdaptationSet mimeType="video/mp4">'
                f'<Representation id="r" bandwidth="1">{segments}</Representation></AdaptationSet></Period></MPD>'.encode()
                + (b"\0" + clip("dash+frag_keyframe+global_sidx") if "b.mp4" in segments else b"") for segments in SEGMENTS]
    return [b"d8:intervali30e5:peers6:abcdef8:completei1e10:incompletei2ee"]


def fuzz(name: str) -> bool:
    target, argument = TARGETS[name]
    inputs = WORK / name
    inputs.mkdir(exist_ok=True)
    for number, content in enumerate(first_inputs(name)):
        (inputs / f"first-{number}").write_bytes(content)
    if name in ("bencode", "traversal"):
        subprocess.run([JAVA, "-cp", CLASSES, f"dev.headwater.{target}", inputs], check=True)
    log = WORK / f"{name}.log"
    with log.open("w") as output:
        status = subprocess.run(
            [JAVA, "-Xmx256m", "-XX:+UseSerialGC", "-cp", CLASSES, "com.code_intelligence.jazzer.Jazzer",
             f"--target_class=dev.headwater.{target}", f"--target_args={argument}",
             "--instrumentation_includes=dev.headwater.**", f"-max_total_time={os.environ.get('FUZZ_SECONDS', 600)}",
             "-max_len=16384", "-timeout=20", "-rss_limit_mb=1024", "-print_final_stats=1", f"-artifact_prefix={name}-", inputs],
            cwd=WORK, stdout=output, stderr=output, check=False).returncode
    text = log.read_text(errors="replace")
    runs, edges = (["0", *re.findall(pattern, text)][-1] for pattern in (r"executed_units: (\d+)", r"cov: (\d+)"))
    row(name, f"{int(runs):,}", edges, "nothing" if status == 0 else f"see {log}")
    return status == 0


if __name__ == "__main__":
    if not set(sys.argv[1:]) <= set(TARGETS):
        print("fuzz: the targets are " + ", ".join(TARGETS), file=sys.stderr)
        sys.exit(2)
    heading("Parser", "Inputs", "Edges", "Found")
    results = [fuzz(name) for name in sys.argv[1:] or TARGETS]
    sys.exit(0 if all(results) else 1)
