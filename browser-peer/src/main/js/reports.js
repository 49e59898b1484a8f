// Tells the origin how a title's viewing goes. Each report has what was added since the last.
import { Experience } from "./experience.js";
import { requester } from "./requests.js";

/** @import { HlsInstance, Stats } from "./index.js" */
/** @import { Source } from "./source.js" */

/** @typedef {{ stats: Stats, counts: Record<string, number> }} Standing The peer's running totals. */

/** The first report is put off so that it competes neither with the first frame nor with joining the swarm. */
const FIRST_REPORT_MILLIS = 4_000;
const DEFAULT_INTERVAL_MILLIS = 10_000;
const LEAST_INTERVAL_MILLIS = 1_000;
/** The next report waits for the answer to this one, but no longer than this. */
const ANSWER_MILLIS = 20_000;
/** Request Timeout, Too Early and Too Many Requests. Any other status from 400 to 499 would only be given again. */
const PASSING_REFUSALS = [408, 425, 429];

export class Reports {
  #source;
  #request;
  /** @type {string | undefined} Where a redirect has sent the reports. */
  #movedTo;
  #standing;
  #experience;
  #closed = new AbortController();
  #intervalMillis = DEFAULT_INTERVAL_MILLIS;
  /** @type {Record<string, number>} */
  #told;
  #toldStartup = false;
  /** @type {string | undefined} Unset from a viewing's end until the video plays again. */
  #viewing;
  #sequence = 0;
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  #timer;

  /**
   * @param {HlsInstance} hls
   * @param {Source} source
   * @param {() => Standing} standing
   */
  constructor(hls, source, standing) {
    this.#source = source;
    this.#request = requester(hls);
    this.#standing = standing;
    this.#experience = new Experience(hls, this.#closed.signal, {
      onPlaying: () => {
        this.#begin();
        if (this.#sequence === 0) {
          this.#schedule(FIRST_REPORT_MILLIS);
        }
      },
      onEnded: () => this.#end(),
    });
    this.#told = this.#totals(standing());
    this.#begin();
  }

  close() {
    this.#end();
    this.#closed.abort();
  }

  #begin() {
    if (!this.#viewing) {
      const bytes = crypto.getRandomValues(new Uint8Array(16));
      this.#viewing = Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
      this.#sequence = 0;
      this.#schedule(this.#intervalMillis);
    }
  }

  #end() {
    this.#send(true);
    this.#viewing = undefined;
    clearTimeout(this.#timer);
  }

  /** @param {number} millis */
  #schedule(millis) {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(async () => {
      await this.#send(false);
      if (this.#viewing) {
        this.#schedule(this.#intervalMillis);
      }
    }, millis);
  }

  /** @param {boolean} isLast */
  async #send(isLast) {
    const standing = this.#standing();
    const totals = this.#totals(standing);
    const news = Object.entries(totals)
      .map(([key, total]) => /** @type {const} */ ([key, total - (this.#told[key] ?? 0)]))
      .filter(([, amount]) => amount > 0);
    if (!this.#viewing || (news.length === 0 && (!isLast || this.#sequence === 0))) {
      return;
    }
    const startup = this.#toldStartup ? undefined : this.#experience.startup;
    const { mode, estimatedPeers } = standing.stats;
    const fields = {
      ...{ viewing: this.#viewing, title: this.#source.title.id, kind: "tab", seq: this.#sequence++, last: Number(isLast) },
      ...(startup !== undefined && { startup: Math.round(startup) }),
      ...(mode && { mode, estimate: Math.round(estimatedPeers ?? 0) }),
      ...Object.fromEntries(news),
    };
    this.#told = totals;
    this.#toldStartup ||= startup !== undefined;
    if (!(await this.#post(new URLSearchParams(Object.entries(fields).map(([key, value]) => [key, String(value)]))))) {
      // These figures will be sent with the next report.
      news.forEach(([key, amount]) => (this.#told[key] -= amount));
      this.#toldStartup &&= startup === undefined;
    }
  }

  /**
   * A form needs no preflight, and `keepalive` lets it outlive the page.
   * @param {URLSearchParams} body
   */
  async #post(body) {
    try {
      const url = this.#movedTo ?? `${this.#source.title.routes}/swarm/v1/reports`;
      const signal = AbortSignal.timeout(ANSWER_MILLIS);
      const response = await this.#request(url, { method: "POST", body, keepalive: true, credentials: "omit", signal });
      const answer = Number(await response.text());
      if (response.ok && answer >= LEAST_INTERVAL_MILLIS) {
        this.#intervalMillis = answer;
      } else if (response.redirected && response.status === 405) {
        // A redirect with status 301 or 302 has turned the POST into a GET.
        this.#movedTo = response.url;
      } else if (response.status >= 400 && response.status < 500 && !PASSING_REFUSALS.includes(response.status)) {
        this.#viewing = undefined;
        this.#closed.abort();
      }
      return response.ok;
    } catch {
      return false;
    }
  }

  /**
   * @param {Standing} standing
   * @returns {Record<string, number>}
   */
  #totals({ stats, counts }) {
    const bytes = { origin: stats.bytesFromOrigin, peers: stats.bytesFromPeers, uploaded: stats.bytesUploaded };
    const all = Object.entries({ ...this.#experience.counts(), ...bytes, ...counts });
    return Object.fromEntries(all.map(([key, total]) => [key, Math.round(total)]));
  }
}
