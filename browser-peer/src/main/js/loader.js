// The hls.js fragment loader: it reads from the swarm, and hands to hls.js's own loader whatever the swarm cannot bring.

/** @import { HlsInstance } from "./index.js" */
/** @import { Membership } from "./membership.js" */

/**
 * @typedef {{ start: number, first: number, end: number }} Times
 * @typedef {{ aborted: boolean, loaded: number, total: number, chunkCount: number, bwEstimate: number, loading: Times }} LoadStats
 * @typedef {{ url: string, rangeStart?: number, rangeEnd?: number, frag: { sn: number | string, start: number } }} Context
 * @typedef {object} Callbacks
 * @property {(response: { url: string, data: ArrayBuffer, code?: number }, stats: LoadStats, context: Context, details: unknown) => void} onSuccess
 * @property {(stats: LoadStats, context: Context, data: ArrayBuffer, details: unknown) => void} [onProgress]
 * @property {(stats: LoadStats, context: Context, details: unknown) => void} [onAbort]
 * @typedef {{ stats: LoadStats, load(context: Context, config: unknown, callbacks: Callbacks): void, abort(): void, destroy(): void }} Loader
 */

const TICK_MILLIS = 250;
/** With less buffer than this, a fragment does not wait for the engine to load. */
const ENGINE_MARGIN_MILLIS = 1_000;
/** The longest that a player with nothing to play is left to the swarm. It is past any start-up rule's hold. */
const LONGEST_STARVING_MILLIS = 20_000;

/**
 * @param {HlsInstance} hls
 * @param {{ membership(): Membership | undefined, onPlainBytes(bytes: number): void }} peer
 */
export function loaderFor(hls, peer) {
  const PlainLoader = /** @type {new (config: unknown) => Loader} */ (hls.config.fLoader ?? hls.config.loader);
  /** @type {WeakMap<Membership, number>} Where playback will begin, which the video does not know at first. */
  const firstStarts = new WeakMap();

  /**
   * @param {Membership} membership
   * @param {Context["frag"]} frag
   * @returns {number} how long the player can go on without the fragment
   */
  function bufferMillis(membership, frag) {
    const video = hls.media;
    if (frag.sn === "initSegment") {
      return 0;
    }
    const firstStart = firstStarts.get(membership) ?? frag.start;
    firstStarts.set(membership, firstStart);
    const position = Math.max(video?.currentTime ?? 0, video?.played.length ? 0 : firstStart);
    return Math.max(0, Math.round((1000 * (frag.start - position)) / Math.max(1, video?.playbackRate ?? 1)));
  }

  return class SwarmLoader {
    #plain;
    #ended = new AbortController();
    /** @type {(() => void) | undefined} Set while the swarm has the read. */
    #onAbort;
    /** @type {Context | undefined} */
    context;

    /** @param {unknown} config */
    constructor(config) {
      this.#plain = new PlainLoader(config);
      // hls.js takes hold of these before the load begins, so both ways of loading must fill in the same ones.
      this.stats = this.#plain.stats;
    }

    /** @type {Loader["load"]} */
    load(context, config, callbacks) {
      const membership = peer.membership();
      const path = membership?.pathOf(context.url);
      this.context = context;
      if (!membership || path === undefined) {
        this.#loadPlainly(context, config, callbacks, undefined);
        return;
      }
      this.stats.loading.start = performance.now();
      this.#onAbort = () => callbacks.onAbort?.(this.stats, context, null);
      this.#read(membership, path, context).then((read) => {
        if (this.#ended.signal.aborted) {
          return;
        }
        this.#onAbort = undefined;
        if (read) {
          this.#succeed(read.content, read.bytesPerSecond, context, callbacks);
        } else {
          this.stats.loading.start = 0;
          const start = context.rangeStart ?? 0;
          this.#loadPlainly(context, config, callbacks, (content, times) => membership.offer({ path, start, content, times }));
        }
      });
    }

    abort() {
      const onAbort = this.#onAbort;
      this.#onAbort = undefined;
      this.#ended.abort();
      if (onAbort) {
        this.stats.aborted = true;
        onAbort();
      } else {
        this.#plain.abort();
      }
    }

    destroy() {
      this.#onAbort = undefined;
      this.#ended.abort();
      this.#plain.destroy();
    }

    /**
     * @param {Membership} membership
     * @param {string} path
     * @param {Context} context
     */
    async #read(membership, path, { frag, rangeStart = 0, rangeEnd = 0 }) {
      const buffer = () => bufferMillis(membership, frag);
      const hasJoined = membership.joined.then(() => true);
      while (!membership.swarm && buffer() > ENGINE_MARGIN_MILLIS && !this.#ended.signal.aborted) {
        if (await Promise.race([hasJoined, tick()])) {
          break;
        }
      }
      if (!membership.swarm || this.#ended.signal.aborted) {
        return undefined;
      }
      const read = membership.swarm.read(path, rangeStart, rangeEnd, buffer());
      let fedAt = performance.now();
      const watch = setInterval(() => {
        fedAt = buffer() > 0 ? performance.now() : fedAt;
        if (performance.now() - fedAt > LONGEST_STARVING_MILLIS) {
          read.end();
        } else {
          read.onBuffer(buffer());
        }
      }, TICK_MILLIS);
      this.#ended.signal.addEventListener("abort", read.end);
      return read.result.finally(() => clearInterval(watch));
    }

    /**
     * @param {ArrayBuffer} data
     * @param {number} bytesPerSecond what hls.js is to make of it, for its choice of bit rate; 0 for the time it took
     * @param {Context} context
     * @param {Callbacks} callbacks
     */
    #succeed(data, bytesPerSecond, context, callbacks) {
      const { stats } = this;
      const end = performance.now();
      const millis = bytesPerSecond > 0 ? (1000 * data.byteLength) / bytesPerSecond : end - stats.loading.start;
      Object.assign(stats.loading, { start: end - millis, first: end - millis, end });
      Object.assign(stats, { loaded: data.byteLength, total: data.byteLength });
      stats.bwEstimate = (8000 * data.byteLength) / Math.max(1, millis);
      callbacks.onProgress?.(stats, context, data, null);
      if (!this.#ended.signal.aborted) {
        callbacks.onSuccess({ url: context.url, data, code: 200 }, stats, context, null);
      }
    }

    /**
     * @param {Context} context
     * @param {unknown} config
     * @param {Callbacks} callbacks
     * @param {((content: ArrayBuffer, times: Times) => void) | undefined} keep
     */
    #loadPlainly(context, config, callbacks, keep) {
      const { onProgress, onSuccess } = callbacks;
      /** @type {ArrayBuffer[]} Copies, since hls.js gives the bytes away to its worker. */
      const parts = [];
      this.#plain.load(context, config, {
        ...callbacks,
        onProgress:
          onProgress &&
          ((stats, asked, data, details) => {
            parts.push(...(keep ? [data.slice(0)] : []));
            onProgress(stats, asked, data, details);
          }),
        onSuccess: (response, stats, asked, details) => {
          peer.onPlainBytes(stats.loaded);
          keep?.(joined(parts.length > 0 ? parts : [response.data]), { ...stats.loading });
          onSuccess(response, stats, asked, details);
        },
      });
    }
  };
}

/** @returns {Promise<false>} */
function tick() {
  return new Promise((resolve) => setTimeout(resolve, TICK_MILLIS / 5, false));
}

/** @param {(ArrayBuffer | Uint8Array)[]} parts */
export function joined(parts) {
  const whole = new Uint8Array(parts.reduce((sum, part) => sum + part.byteLength, 0));
  let filled = 0;
  for (const part of parts) {
    whole.set(new Uint8Array(part), filled);
    filled += part.byteLength;
  }
  return whole.buffer;
}
