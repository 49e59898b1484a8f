// Adds what the browser's own video controls lack: menus for quality and audio track, and keyboard shortcuts.
import { element } from "./text.js";

/** @import HlsPlayer, { Events, Level } from "hls.js" */

const SKIP_SECONDS = 5;
const SLOW_START_MILLIS = 5_000;
const MAX_HIDDEN_PAGE_MILLIS = 2_000;
const AUTOMATIC = -1;

/**
 * @param {HlsPlayer} hls
 * @param {typeof Events} events
 */
export function addTrackMenus(hls, events) {
  const quality = /** @type {HTMLSelectElement} */ (element("quality"));
  const audio = /** @type {HTMLSelectElement} */ (element("audio"));
  const automatic = new Option("Auto", String(AUTOMATIC));
  const listLevels = () => {
    const renditions = hls.levels.map((level, index) => new Option(nameOf(level), String(index))).reverse();
    fill(quality, renditions.length > 1 ? [automatic, ...renditions] : [], hls.manualLevel);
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
  // nextLevel switches at the next segment, so that the picture does not stop for the change.
  quality.addEventListener("change", () => (hls.nextLevel = Number(quality.value)));
  audio.addEventListener("change", () => (hls.audioTrack = Number(audio.value)));
}

/**
 * Starts playback. The browser's controls appear only when the viewer reaches for them or needs them, because drawing
 * their spinner would delay the first frame. For the same reason, the rest of the page appears after that frame.
 * @param {HTMLVideoElement} video
 */
export function start(video) {
  const showControls = () => {
    video.controls = true;
    showPage();
  };
  video.addEventListener("canplay", () => setTimeout(showPage), { once: true });
  setTimeout(showPage, MAX_HIDDEN_PAGE_MILLIS);
  for (const event of ["pointermove", "pointerdown", "focus", "pause", "error"]) {
    video.addEventListener(event, showControls);
  }
  setTimeout(() => video.played.length > 0 || showControls(), SLOW_START_MILLIS);
  // Most browsers refuse to play sound before a click, and the viewer then needs the play button.
  video.play().catch((error) => error.name === "AbortError" || showControls());
}

/** @param {HTMLVideoElement} video */
export function addKeyboardShortcuts(video) {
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
    const isForFocusedControl =
      event.target instanceof HTMLSelectElement || (event.target !== document.body && !/^[a-z]$/.test(key));
    if (Object.hasOwn(actions, key) && !isForFocusedControl && !event.ctrlKey && !event.metaKey && !event.altKey) {
      event.preventDefault();
      actions[key]();
    }
  });
}

/**
 * Fills a menu, and hides it if it has fewer than two options.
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
