// The hls.js fragment loader: it reads from the swarm, and hands to hls.js's own loader whatever the swarm cannot bring.
import { joined } from "./bytes.js";

/** @import { HlsInstance } from "./index.js" */
/** @import { Membership } from "./membership.js" */
/** @import { Revision } from "./revision.js" */

/**
 * @typedef {{ start: number, first: number, end: number }} Times
 * @typedef {{ aborted: boolean, loaded: number, total: number, chunkCount: number, bwEstimate: number, loading: Times, buffering: Times }} LoadStats
 * @typedef {{ sn: number | string, type: string, start: number, level: number, baseurl: string }} Fragment
 * @typedef {{ url: string, rangeStart?: number, rangeEnd?: number, frag: Fragment }} Context
 * @typedef {object} Callbacks
 * @property {(response: { url: string, data: ArrayBuffer, code?: number }, stats: LoadStats, context: Context, details: unknown) => void} onSuccess
 * @property {(stats: LoadStats, context: Context, data: ArrayBuffer, details: unknown) => void} [onProgress]
 * @property {(stats: LoadStats, context: Context, details: unknown) => void} [onAbort]
 * @property {(error: { code: number, text: string }, context: Context, details: unknown, stats: LoadStats) => void} onError
 * @typedef {{ stats: LoadStats, load(context: Context, config: unknown, callbacks: Callbacks): void, abort(): void, destroy(): void }} Loader
 */

/**
 * What the tab knows of a fragment. It has a path only if it is one of the title's files.
 * @typedef {{ path?: string, membership?: Membership, revision?: Revision }} Located
 */

const TICK_MILLIS = 250;
/** A fragment waits for the engine to load only while the player has more buffer than this. */
const ENGINE_MARGIN_MILLIS = 500;
/** Joining the swarm takes about this many times as long as the first bytes did, on a slow link or a busy device alike. */
const JOINING_FACTOR = 4;
const MAX_JOINING_MILLIS = 1_600;
/** The engine's own margin allows this long for hls.js to transmux and append a fragment. Any more is taken off the buffer. */
const USUAL_APPEND_MILLIS = 500;
/** A video stalls a little before the end of its buffer, so a buffer this short counts as empty. */
const EMPTY_BUFFER_MILLIS = 500;
/** After this long with an empty buffer, a read turns to plain HTTP, unless the viewer is waiting for admission. */
const MAX_STALL_MILLIS = 20_000;

/**
 * @param {HlsInstance} hls
 * @param {{ onFragment(context: Context): Located, onProgress(startUp: number): void, onPlainBytes(bytes: number): void }} peer
 */
export function loaderFor(hls, peer) {
  const PlainLoader = /** @type {new (config: unknown) => Loader} */ (hls.config.fLoader ?? hls.config.loader);
  /** @type {WeakMap<Membership, Record<string, number>>} The start of each stream's first fragment. It stands for the playhead until the video has played. */
  const firstStarts = new WeakMap();
  /** @type {LoadStats | undefined} The last fragment's statistics, to which hls.js adds the time at which it was appended. */
  let last;

  /**
   * @param {Membership} membership
   * @param {Context["frag"]} frag
   * @returns {number} how long the player can go on without the fragment, less the time that appending it will take
   */
  function bufferMillis(membership, frag) {
    const video = hls.media;
    if (frag.sn === "initSegment") {
      return 0;
    }
    const starts = firstStarts.get(membership) ?? {};
    const firstStart = (starts[frag.type] ??= frag.start);
    firstStarts.set(membership, starts);
    const position = Math.max(video?.currentTime ?? 0, video?.played.length ? 0 : firstStart);
    const aheadMillis = (1000 * (frag.start - position)) / Math.max(1, video?.playbackRate ?? 1);
    const appendMillis = last ? last.buffering.end - last.loading.end : 0;
    return Math.max(0, Math.round(aheadMillis - Math.max(0, appendMillis - USUAL_APPEND_MILLIS)));
  }

  return class SwarmLoader {
    #plain;
    #ended = new AbortController();
    #isPlain = false;
    /** @type {(() => void) | undefined} Set while the swarm has the read. */
    #onAbort;
    /** @type {Context | undefined} */
    context;

    /** @param {unknown} config */
    constructor(config) {
      this.#plain = new PlainLoader(config);
      // hls.js keeps a reference to the statistics before the load begins, so both ways of loading must share one object.
      this.stats = this.#plain.stats;
    }

    /** @type {Loader["load"]} */
    load(context, config, callbacks) {
      const located = peer.onFragment(context);
      const { membership, path } = located;
      this.context = context;
      if (!membership || path === undefined) {
        this.#loadFromOrigin(context, config, callbacks, located);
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
          this.stats.loaded = this.stats.loading.start = this.stats.loading.first = 0;
          this.#loadFromOrigin(context, config, callbacks, located);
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
      } else if (this.#isPlain) {
        this.#plain.abort();
      }
    }

    destroy() {
      this.#onAbort = undefined;
      this.#ended.abort();
      // An unused loader would mark the shared stats as aborted, and hls.js would learn nothing from them.
      if (this.#isPlain) {
        this.#plain.destroy();
      }
    }

    /**
     * @param {Membership} membership
     * @param {string} path
     * @param {Context} context
     */
    async #read(membership, path, { frag, rangeStart = 0, rangeEnd = 0 }) {
      const buffer = () => bufferMillis(membership, frag);

      const margin = ENGINE_MARGIN_MILLIS + Math.min(JOINING_FACTOR * membership.firstBytesMillis, MAX_JOINING_MILLIS);
      while (!membership.swarm && (buffer() > margin || membership.holdsFirstFragment) && !this.#ended.signal.aborted) {
        if (await Promise.race([membership.joined.then(() => true), tick()])) {
          break;
        }
      }
      if (!membership.swarm || this.#ended.signal.aborted) {
        return undefined;
      }
      const { swarm } = membership;
      const read = swarm.read(path, rangeStart, rangeEnd, buffer());
      const before = swarm.originFlow();
      let bufferedAt = performance.now();
      const watch = setInterval(() => {
        const { bytes, millis } = swarm.originFlow();
        this.#showProgress(bytes - before.bytes, millis - before.millis);
        const progress = swarm.startUpProgress();
        peer.onProgress(progress);
        bufferedAt = progress < 1 || buffer() > EMPTY_BUFFER_MILLIS ? performance.now() : bufferedAt;
        if (performance.now() - bufferedAt > MAX_STALL_MILLIS) {
          read.end();
        } else {
          read.onBuffer(buffer());
        }
      }, TICK_MILLIS);
      this.#ended.signal.addEventListener("abort", read.end);
      return read.result.finally(() => {
        clearInterval(watch);
        peer.onProgress(swarm.startUpProgress());
      });
    }

    /**
     * Lets hls.js see that the link has collapsed, so that it switches to a lower rendition in time. Only the time in which
     * the origin was sending counts, because a wait for peers says nothing about the link.
     * @param {number} bytes
     * @param {number} millis
     */
    #showProgress(bytes, millis) {
      if (bytes > 0) {
        this.stats.loaded = bytes;
        this.stats.loading.start = this.stats.loading.first = performance.now() - millis;
      }
    }

    /**
     * @param {ArrayBuffer} data
     * @param {number} bytesPerSecond the rate that hls.js should see when it chooses a rendition; 0 to report the real time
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
      last = stats;
      callbacks.onProgress?.(stats, context, data, null);
      if (!this.#ended.signal.aborted) {
        callbacks.onSuccess({ url: context.url, data, code: 200 }, stats, context, null);
      }
    }

    /**
     * @param {Context} context
     * @param {unknown} config
     * @param {Callbacks} callbacks
     * @param {Located} located
     */
    #loadFromOrigin(context, config, callbacks, { path, membership, revision }) {
      const { onProgress, onSuccess } = callbacks;
      const file = membership && path !== undefined ? { membership, path } : undefined;
      let isRefused = false;
      /** @param {unknown} details */
      const mayPlay = (details) => {
        const refusal = isRefused || path === undefined ? undefined : revision?.refusalOf(context.url, details);
        if (refusal) {
          isRefused = true;
          // The plain loader is in the middle of a callback, and hls.js destroys it as soon as it hears of an error.
          queueMicrotask(() => this.#ended.signal.aborted || callbacks.onError(refusal, context, details, this.stats));
        }
        return !isRefused;
      };
      /** @type {ArrayBuffer[]} Copies, since hls.js gives the bytes away to its worker. */
      const parts = [];
      this.#isPlain = true;
      this.#plain.load(context, config, {
        ...callbacks,
        onProgress:
          onProgress &&
          ((stats, asked, data, details) => {
            if (mayPlay(details)) {
              parts.push(...(file ? [data.slice(0)] : []));
              onProgress(stats, asked, data, details);
            }
          }),
        onSuccess: (response, stats, asked, details) => {
          peer.onPlainBytes(stats.loaded);
          if (!mayPlay(details)) {
            return;
          }
          last = stats;
          if (file) {
            const content = joined(parts.length > 0 ? parts : [response.data]);
            const start = context.rangeStart ?? 0;
            file.membership.offer({ path: file.path, start, content, times: { ...stats.loading } });
          }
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
