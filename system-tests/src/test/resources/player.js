// Plays ?src= with hls.js as it comes, and after ?seconds= posts what happened to /report.
const settings = new URLSearchParams(location.search);
const video = document.querySelector("video");
const hls = new Hls();
const seen = { segments: [], abandoned: [], stalls: 0, errors: [] };

hls.on(Hls.Events.FRAG_BUFFERED, (event, { frag }) => {
  if (frag.type === "main" && frag.sn !== "initSegment") {
    seen.segments.push({ level: frag.level, kilobits: Math.round(hls.bandwidthEstimate / 1000) });
  }
});
hls.on(Hls.Events.FRAG_LOAD_EMERGENCY_ABORTED, (event, { frag }) => seen.abandoned.push(frag.level));
hls.on(Hls.Events.ERROR, (event, error) => {
  // hls.js also gives this name to the wait for the first frame.
  const isStartUp = error.details === Hls.ErrorDetails.BUFFER_STALLED_ERROR && video.played.length === 0;
  if (!isStartUp) {
    seen.errors.push(error.details);
  }
});
video.addEventListener("playing", () => (seen.startUpSeconds ??= performance.now() / 1000));
video.addEventListener("playing", () => video.addEventListener("waiting", () => seen.stalls++), { once: true });

hls.loadSource(settings.get("src"));
hls.attachMedia(video);
video.play();

setTimeout(
  () => fetch("/report", { method: "POST", body: JSON.stringify({ ...seen, playedSeconds: video.currentTime }) }),
  1000 * Number(settings.get("seconds")),
);
