// The watch page's sharing panel: a switch that turns sharing on or off, and the statistics of this tab's swarm.
import { element, size } from "./text.js";

/** @import { Peer, State, TrackMap } from "../browser/v1/index.js" */

const CHOICE_KEY = "headwater.v1.sharing";
const REDRAW_MILLIS = 1_000;
const MAP_COLUMNS = 36;
const MAP_ROWS = 8;
const CELL_PIXELS = 24;
const GAP_PIXELS = 4;

/** @type {Record<State, string>} */
const STATES = {
  sharing: "On. You trade pieces with other viewers.",
  connecting: "Looking for other viewers…",
  off: "Off. The video plays from the origin.",
  "awaiting-consent": "May this tab trade pieces with other viewers? Until you agree, the video plays from the origin.",
  metered: "Off, to save your data. The video plays from the origin.",
  unsupported: "Sharing needs WebRTC and HTTPS, so the video plays from the origin.",
  unavailable: "Other viewers cannot be reached, so the video plays from the origin.",
};

/** @returns {boolean | undefined} what the viewer last chose, on any title of this origin */
export function rememberedSharing() {
  try {
    return { on: true, off: false }[localStorage.getItem(CHOICE_KEY) ?? ""];
  } catch {
    return undefined;
  }
}

/** @param {string} reason */
export function showOriginOnly(reason) {
  element("state").textContent = reason;
}

/** @param {Peer} peer */
export function showSharing(peer) {
  const toggle = /** @type {HTMLInputElement} */ (element("sharing"));
  const showState = () => {
    const { state } = peer;
    element("state").textContent = STATES[state];
    element("consent").hidden = state !== "awaiting-consent";
    toggle.disabled = element("privacy").hidden = state === "metered" || state === "unsupported";
    toggle.checked = state === "sharing" || state === "connecting" || state === "unavailable";
    showStats(peer);
  };
  /** @param {boolean} on */
  const choose = (on) => {
    peer.setSharing(on);
    toggle.focus();
    try {
      localStorage.setItem(CHOICE_KEY, on ? "on" : "off");
    } catch {
      // Without storage, the choice lasts as long as the page.
    }
  };
  toggle.addEventListener("change", () => choose(toggle.checked));
  element("agree").addEventListener("click", () => choose(true));
  element("decline").addEventListener("click", () => choose(false));
  // A choice that is made in one tab also applies to this origin's other open tabs.
  addEventListener("storage", ({ key, newValue }) => key === CHOICE_KEY && peer.setSharing(newValue === "on"));
  peer.addEventListener("change", showState);
  setInterval(() => document.hidden || showStats(peer), REDRAW_MILLIS);
  showState();
}

/** @param {Peer} peer */
function showStats(peer) {
  const { bytesFromPeers, bytesFromOrigin, bytesUploaded, mode, peers } = peer.stats();
  const texts = {
    saved: size(bytesFromPeers),
    "saved-share": `(${Math.round((100 * bytesFromPeers) / Math.max(1, bytesFromPeers + bytesFromOrigin))}%)`,
    "from-peers": size(bytesFromPeers),
    "from-origin": size(bytesFromOrigin),
    uploaded: size(bytesUploaded),
    mode: mode ? `${mode === "small" ? "Small" : "Large"} network` : "Origin only",
    "peer-count": `(${peers.length})`,
  };
  Object.entries(texts).forEach(([id, text]) => (element(id).textContent = text));
  element("swarm").hidden = false;
  element("joined").hidden = !mode;
  element("maps").replaceChildren(...peer.pieceMap().map(drawPieceMap));
  const table = /** @type {HTMLTableElement} */ (element("peers"));
  table.hidden = peers.length === 0;
  table.tBodies[0].replaceChildren();
  for (const { id, bytesReceived, bytesSent } of peers) {
    const row = table.tBodies[0].insertRow();
    const name = id.slice(-6).replace(/[^!-~]/g, "·");
    [name, size(bytesReceived), size(bytesSent)].forEach((text) => (row.insertCell().textContent = text));
  }
}

/**
 * Draws a cell for each of a track's pieces, coloured by where the piece came from. If there are too many pieces, a
 * cell stands for several, and is split among their sources.
 * @param {TrackMap} track
 */
function drawPieceMap({ name, sources }) {
  const perCell = Math.ceil(sources.length / (MAP_COLUMNS * MAP_ROWS));
  const cells = Math.ceil(sources.length / perCell);
  const canvas = document.createElement("canvas");
  canvas.width = MAP_COLUMNS * CELL_PIXELS;
  canvas.height = Math.ceil(cells / MAP_COLUMNS) * CELL_PIXELS;
  const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  const style = getComputedStyle(document.body);
  const colours = ["--line", "--origin", "--peers"].map((colour) => style.getPropertyValue(colour));
  const side = CELL_PIXELS - GAP_PIXELS;
  for (let cell = 0; cell < cells; cell++) {
    const pieces = sources.subarray(cell * perCell, (cell + 1) * perCell);
    let top = Math.floor(cell / MAP_COLUMNS) * CELL_PIXELS;
    colours.forEach((colour, source) => {
      const height = (side * countOf(pieces, source)) / pieces.length;
      context.fillStyle = colour;
      context.fillRect((cell % MAP_COLUMNS) * CELL_PIXELS, top, side, height);
      top += height;
    });
  }
  canvas.setAttribute("role", "img");
  canvas.setAttribute(
    "aria-label",
    `Of ${sources.length} pieces, ${countOf(sources, 2)} came from peers and ${countOf(sources, 1)} from the origin`,
  );
  const figure = document.createElement("figure");
  figure.append(Object.assign(document.createElement("figcaption"), { textContent: name }), canvas);
  return figure;
}

/**
 * @param {Int8Array} sources
 * @param {number} source
 */
function countOf(sources, source) {
  return sources.reduce((count, each) => count + (each === source ? 1 : 0), 0);
}
