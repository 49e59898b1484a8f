// Draws the server's overview: the figures, the charts and the titles.
import { element, size } from "./text.js";

/** @import Plot from "uplot" */

/**
 * @typedef {{ at: string, viewers: number, originBytes: number, peerBytes: number }} Sample
 * @typedef {{ id: string, token?: string, viewers: number, peers?: number, originBytes: number, peerBytes: number, stallSeconds: number }} Title
 * @typedef {{ nat: string, transport: string, tried: number, made: number }} Links
 * @typedef {object} Overview
 * @property {string} policy
 * @property {number} [egressLimitBytesPerSecond]
 * @property {number} reportIntervalSeconds
 * @property {{ agent: number, tab: number, plain: number }} viewers
 * @property {number} originBytes
 * @property {number} peerBytes
 * @property {number} watchedSeconds
 * @property {number} stallSeconds
 * @property {number} stalls
 * @property {number} [startupMedianSeconds]
 * @property {number} titleCount
 * @property {Title[]} titles
 * @property {Sample[]} history
 * @property {Links[]} links
 */

const CHART_HEIGHT = 230;
const NO_VALUE = "–";

const { uPlot } = /** @type {{ uPlot: typeof Plot }} */ (/** @type {unknown} */ (globalThis));
/** @type {Map<string, Plot>} */
const charts = new Map();

/** @param {Overview} overview */
export function showOverview(overview) {
  const { viewers, originBytes, peerBytes, watchedSeconds, stallSeconds, stalls, history } = overview;
  const times = history.map(({ at }) => Date.parse(at) / 1000);
  // Peers report their bytes once in each interval, so a shorter window would show only spikes.
  const fromPeers = ratesOf(times, history.map((sample) => sample.peerBytes), overview.reportIntervalSeconds);
  const fromOrigin = ratesOf(times, history.map((sample) => sample.originBytes), overview.reportIntervalSeconds);
  const limit = overview.egressLimitBytesPerSecond;
  const texts = {
    about: `Policy ${overview.policy}, ${limit ? `egress limit ${megabits((8 * limit) / 1e6)}` : "no egress limit"}`,
    viewers: (viewers.agent + viewers.tab + viewers.plain).toLocaleString("en"),
    "viewers-note": `${count(viewers.agent, "agent")}, ${count(viewers.tab, "tab")}, ${viewers.plain} plain`,
    offload: share(peerBytes, peerBytes + originBytes, 0),
    "offload-note": `${size(peerBytes)} sent by peers`,
    rate: megabits(fromOrigin.at(-1) ?? 0),
    "rate-note": `${size(originBytes)} since the server started`,
    startup: overview.startupMedianSeconds === undefined ? NO_VALUE : `${overview.startupMedianSeconds.toFixed(2)} s`,
    "startup-note": "of those watching now",
    stalled: share(stallSeconds, stallSeconds + watchedSeconds, 2),
    "stalled-note": `${count(stalls, "stall")} in ${count(Math.round(watchedSeconds / 60), "minute")} watched`,
    "title-count": overview.titleCount > overview.titles.length ? `(the ${overview.titles.length} most watched of ${overview.titleCount})` : "",
  };
  Object.entries(texts).forEach(([id, text]) => (element(id).textContent = text));
  draw("delivery", { "From the origin": "--origin", "From peers": "--peers" }, [times, fromOrigin, fromPeers]);
  draw("audience", { Viewers: "--viewers" }, [times, history.map((sample) => sample.viewers)]);
  showTitles(overview.titles);
  showLinks(overview.links);
}

/** @param {Links[]} links */
function showLinks(links) {
  const [body] = /** @type {HTMLTableElement} */ (element("links")).tBodies;
  element("links-card").hidden = links.length === 0;
  body.replaceChildren();
  for (const { nat, transport, tried, made } of links) {
    const row = body.insertRow();
    const texts = [nat, transport, tried.toLocaleString("en"), made.toLocaleString("en"), share(made, tried, 0)];
    texts.forEach((text) => (row.insertCell().textContent = text));
  }
}

/**
 * @param {number[]} times in seconds
 * @param {number[]} totals the running count of bytes at each time
 * @param {number} windowSeconds
 * @returns {number[]} Mbit/s over the window that ends at each time
 */
function ratesOf(times, totals, windowSeconds) {
  let from = 0;
  return times.map((time, index) => {
    while (from + 1 < index && time - times[from + 1] >= windowSeconds) {
      from++;
    }
    return time > times[from] ? (8 * (totals[index] - totals[from])) / 1e6 / (time - times[from]) : 0;
  });
}

/**
 * @param {string} id
 * @param {Record<string, string>} colours each line's label, and its colour's name in the style sheet
 * @param {Plot.AlignedData} data
 */
function draw(id, colours, data) {
  const known = charts.get(id);
  if (known) {
    known.setData(data);
    return;
  }
  const style = getComputedStyle(document.body);
  const line = { stroke: style.getPropertyValue("--line"), width: 1 };
  const axis = { stroke: style.getPropertyValue("--quiet"), grid: line, ticks: line };
  const series = Object.entries(colours).map(([label, name]) => {
    const stroke = style.getPropertyValue(name);
    return { label, stroke, fill: `${stroke}22`, width: 2, points: { show: false }, value: legendOf };
  });
  const frame = () => ({ width: element(id).clientWidth, height: CHART_HEIGHT });
  /** @type {Plot.Options} */
  const options = {
    ...frame(),
    series: [{ value: (chart, time) => (time === null ? "now" : new Date(1000 * time).toTimeString().slice(0, 8)) }, ...series],
    axes: [{ ...axis, space: 80, values: [[60, "{HH}:{mm}"], [0.001, "{HH}:{mm}:{ss}"]] }, axis],
    scales: { y: { range: (chart, least, most) => [0, Math.max(id === "audience" ? 5 : 1, 1.1 * most)] } },
    cursor: { drag: { x: false } },
  };
  const chart = new uPlot(options, data, element(id));
  new ResizeObserver(() => chart.setSize(frame())).observe(element(id));
  charts.set(id, chart);
}

/**
 * The legend's text: the value under the pointer, or else the latest one.
 * @param {Plot} chart
 * @param {number | null} pointed
 * @param {number} series
 */
function legendOf(chart, pointed, series) {
  const values = chart.data[series];
  return (pointed ?? values[values.length - 1] ?? 0).toLocaleString("en", { maximumFractionDigits: 1 });
}

/**
 * Rows are kept and only their text changes, so that a link does not lose the focus every two seconds.
 * @param {Title[]} titles
 */
function showTitles(titles) {
  const table = /** @type {HTMLTableElement} */ (element("titles"));
  const [body] = table.tBodies;
  const rows = new Map([...body.rows].map((row) => [row.cells[0].textContent, row]));
  table.hidden = titles.length === 0;
  element("no-titles").hidden = titles.length > 0;
  titles.forEach(({ id, token, viewers, peers, originBytes, peerBytes, stallSeconds }, place) => {
    const row = rows.get(id) ?? emptyRow();
    const figures = [size(originBytes), size(peerBytes), share(peerBytes, peerBytes + originBytes, 0), `${stallSeconds.toFixed(1)} s`];
    const texts = [id, viewers, peers ?? NO_VALUE, ...figures.map((figure) => (viewers > 0 ? figure : NO_VALUE))];
    texts.forEach((text, column) => (row.cells[column].textContent = String(text)));
    const [watch, torrent] = row.querySelectorAll("a");
    const prefix = token ? `t/${token}/` : "";
    watch.href = `${prefix}watch/${id}`;
    torrent.href = `${prefix}torrents/${id}.torrent`;
    if (body.rows[place] !== row) {
      body.insertBefore(row, body.rows[place] ?? null);
    }
  });
  [...body.rows].slice(titles.length).forEach((row) => row.remove());
}

function emptyRow() {
  const row = document.createElement("tr");
  const columns = /** @type {HTMLTableElement} */ (element("titles")).rows[0].cells.length;
  const cells = Array.from({ length: columns }, () => row.insertCell());
  for (const textContent of ["Watch", "Torrent"]) {
    cells[columns - 1].append(Object.assign(document.createElement("a"), { textContent, target: "_blank" }));
  }
  return row;
}

/**
 * @param {number} part
 * @param {number} whole
 * @param {number} decimals
 */
function share(part, whole, decimals) {
  return whole > 0 ? `${((100 * part) / whole).toFixed(decimals)}%` : NO_VALUE;
}

/** @param {number} rate */
function megabits(rate) {
  return rate >= 1000 ? `${(rate / 1000).toFixed(2)} Gbit/s` : `${rate.toFixed(1)} Mbit/s`;
}

/**
 * @param {number} number
 * @param {string} noun
 */
function count(number, noun) {
  return `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;
}
