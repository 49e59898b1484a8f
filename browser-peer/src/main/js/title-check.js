// Asks the origin every few seconds whether the title is still published as it was. A tab that already holds what it
// needs makes no other request that would tell it. If the origin does not answer, the title is taken to be unchanged.

/** @import { Briefing } from "./briefing.js" */

/** With the time for an answer, a tab stops sharing within ten seconds. */
const TITLE_CHECK_MILLIS = 8_000;

export class TitleCheck {
  #url;
  #etag;
  #request;
  #listener;
  #timer;
  #closed = new AbortController();
  #isFetchingBriefing = false;

  /**
   * @param {Briefing} briefing
   * @param {{ onGone(cause: string): void, onNewBriefing(content: ArrayBuffer): void }} listener
   */
  constructor({ url, etag, request }, listener) {
    this.#url = url;
    this.#etag = etag;
    this.#request = request;
    this.#listener = listener;
    this.#timer = setInterval(() => this.run(), TITLE_CHECK_MILLIS);
  }

  async run() {
    try {
      const signal = AbortSignal.timeout(TITLE_CHECK_MILLIS);
      const response = await this.#request(this.#url, { method: "HEAD", cache: "no-store", signal });
      const cause = whyGone(response);
      if (cause) {
        this.#listener.onGone(cause);
      } else if (response.ok && response.headers.get("ETag") !== this.#etag && !this.#isFetchingBriefing) {
        this.#isFetchingBriefing = true;
        await this.#fetchAgain(response.headers.get("ETag")).finally(() => (this.#isFetchingBriefing = false));
      }
    } catch {
      // The next check asks again.
    }
  }

  close() {
    clearInterval(this.#timer);
    this.#closed.abort();
  }

  /** @param {string | null} etag as a HEAD gives it, since a proxy that compresses may give a GET another */
  async #fetchAgain(etag) {
    const response = await this.#request(this.#url, { cache: "no-cache", signal: this.#closed.signal });
    if (response.ok) {
      this.#listener.onNewBriefing(await response.arrayBuffer());
      this.#etag = etag;
    }
  }
}

/**
 * @param {Response} response the origin's, to a request about the title
 * @returns {string | undefined} why the tab may no longer share the title; nothing for a refusal that may pass
 */
export function whyGone({ status }) {
  if (status === 404) {
    return "the origin no longer has the title";
  }
  return status === 401 || status === 403 ? "the origin refuses the token" : undefined;
}
