// What the browser's own video controls lack: quality, audio track, and keys that work wherever the focus is.
import { element } from "./text.js";

/** @import HlsPlayer, { Events, Level } from "hls.js" */

const SKIP_SECONDS = 5;
const SLOW_START_MILLIS = 5_000;
const LONGEST_BARE_MILLIS = 2_000;
const AUTOMATIC = -1;

/**
 * @param {HlsPlayer} hls
 * @param {typeof Events} events
 */
export function offerChoices(hls, events) {
  const quality = /** @type {HTMLSelectElement} */ (element("quality"));
  const audio = /** @type {HTMLSelectElement} */ (element("audio"));
  const automatic = new Option("Auto", String(AUTOMATIC));
  const listLevels = () => {
    const rungs = hls.levels.map((level, index) => new Option(nameOf(level), String(index))).reverse();
    fill(quality, rungs.length > 1 ? [automatic, ...rungs] : [], hls.manualLevel);
  };
  hls.on(events.MANIFEST_PARSED, listLevels);
  hls.on(events.LEVELS_UPDATED, listLevels);
  hls.on(events.LEVEL_SWITCHED, (event, { level }) => {
    automatic.text = hls.autoLevelEnabled ? `Auto (${nameOf(hls.levels[level]).split(" · ")[0]})` : "Auto";
  });
  hls.on(events.AUDIO_TRACKS_UPDATED, (event, { audioTracks }) => {
    fill(audio, audioTracks.map((track, index) => new Option(track.name, String(index))), hls.audioTrack);
  });
  hls.on(events.AUDIO_TRACK_SWITCHED, (event, { id }) => (audio.value = String(id)));
  // From the next segment on, so that the picture never stops for a change.
  quality.addEventListener("change", () => (hls.nextLevel = Number(quality.value)));
  audio.addEventListener("change", () => (hls.audioTrack = Number(audio.value)));
}

/**
 * Plays, and shows the browser's controls once the viewer reaches for them, or must. Until then their spinner would
 * only take time from the first frame. The rest of the page follows that frame, for the same reason.
 * @param {HTMLVideoElement} video
 */
export function start(video) {
  const showControls = () => {
    video.controls = true;
    showPage();
  };
  video.addEventListener("canplay", () => setTimeout(showPage), { once: true });
  setTimeout(showPage, LONGEST_BARE_MILLIS);
  for (const event of ["pointermove", "pointerdown", "focus", "pause", "error"]) {
    video.addEventListener(event, showControls);
  }
  setTimeout(() => video.played.length > 0 || showControls(), SLOW_START_MILLIS);
  // Most browsers allow no sound before a click.
  video.play().catch((error) => error.name === "AbortError" || showControls());
}

/** @param {HTMLVideoElement} video */
export function takeKeys(video) {
  const playOrPause = () => (video.paused ? video.play().catch(() => {}) : video.pause());
  /** @type {Record<string, () => unknown>} */
  const actions = {
    " ": playOrPause,
    k: playOrPause,
    arrowleft: () => (video.currentTime -= SKIP_SECONDS),
    arrowright: () => (video.currentTime += SKIP_SECONDS),
    m: () => (video.muted = !video.muted),
    f: () => (document.fullscreenElement ? document.exitFullscreen() : video.requestFullscreen?.().catch(() => {})),
  };
  addEventListener("keydown", (event) => {
    const key = event.key.toLowerCase();
    // A control that has the focus keeps the keys that it understands itself.
    const isTaken =
      event.target instanceof HTMLSelectElement || (event.target !== document.body && !/^[a-z]$/.test(key));
    if (Object.hasOwn(actions, key) && !isTaken && !event.ctrlKey && !event.metaKey && !event.altKey) {
      event.preventDefault();
      actions[key]();
    }
  });
}

/**
 * Shows a list only if there is a choice in it.
 * @param {HTMLSelectElement} list
 * @param {HTMLOptionElement[]} options
 * @param {number} chosen
 */
function fill(list, options, chosen) {
  list.replaceChildren(...options);
  list.selectedIndex = Math.max(0, options.findIndex((option) => option.value === String(chosen)));
  /** @type {HTMLElement} */ (list.parentElement).hidden = options.length < 2;
}

/** @param {Level} level */
function nameOf({ height, bitrate }) {
  const rate = bitrate >= 1e6 ? `${(bitrate / 1e6).toFixed(1)} Mbit/s` : `${Math.round(bitrate / 1e3)} kbit/s`;
  return height ? `${height}p · ${rate}` : rate;
}

export function showPage() {
  document.body.classList.remove("starting");
}
