// Keeps a player to the revision of the title that it began with. An id can be deleted and published again with other
// content, and the same addresses then give other bytes. Each file's ETag starts with its revision.
import { headerIn } from "./requests.js";

/** @import { Requester } from "./requests.js" */

/** A proxy that compresses a file may mark its ETag as weak, or add to its end. */
const REVISION_IN_ETAG = /^(?:W\/)?"([0-9a-f]{32})-\d/;
const OTHER_REVISION = "the title has been published again with other content, and must be loaded again";

export class Revision {
  /** Whether the origin is known to have another revision now. */
  isReplaced = false;

  #request;
  #playlists;
  /** @type {string | undefined} That of the first playlist, or else that of the first briefing. */
  #playing;
  /** @type {string | undefined} ETags are believed only if the first one was right, since a CDN may make its own. */
  #firstInEtag;
  #hasReloadedPlaylists = false;

  /**
   * @param {Requester} request
   * @param {() => string[]} playlists gives the addresses of the title's playlists
   */
  constructor(request, playlists) {
    this.#request = request;
    this.#playlists = playlists;
  }

  /** @param {unknown} networkDetails hls.js's, of the first playlist */
  onPlaylist(networkDetails) {
    this.#firstInEtag ??= revisionIn(networkDetails);
    this.#playing ??= this.#firstInEtag;
  }

  /**
   * @param {string} published the revision in a briefing
   * @returns {boolean} whether that is the one that plays
   */
  admits(published) {
    this.#playing ??= published;
    if (published !== this.#playing) {
      this.isReplaced = true;
      this.#reloadPlaylists();
    }
    return !this.isReplaced;
  }

  /**
   * Judges a fragment that has come by plain HTTP.
   * @param {string} url
   * @param {unknown} networkDetails
   * @returns {{ code: number, text: string } | undefined} the error to give hls.js in place of the fragment, if any
   */
  refusalOf(url, networkDetails) {
    const revision = revisionIn(networkDetails);
    this.#firstInEtag ??= revision;
    const etagTells = revision !== undefined && this.#firstInEtag === this.#playing;
    if (etagTells ? revision === this.#playing : !this.isReplaced) {
      return undefined;
    }
    if (this.isReplaced) {
      return { code: 410, text: OTHER_REVISION };
    }
    // The fragment may be the stale one, out of the browser's cache. After a 503, hls.js asks for it again.
    this.#reload(url);
    this.#reloadPlaylists();
    return { code: 503, text: OTHER_REVISION };
  }

  /** Otherwise the browser's cache would give the old playlists to the next viewing too, for up to an hour. */
  #reloadPlaylists() {
    if (!this.#hasReloadedPlaylists) {
      this.#hasReloadedPlaylists = true;
      new Set(this.#playlists().filter(Boolean)).forEach((url) => this.#reload(url));
    }
  }

  /**
   * Drops the browser's copy of a file. The file may be a whole rendition, so its body is not read.
   * @param {string} url
   */
  #reload(url) {
    this.#request(url, { cache: "reload" })
      .then((response) => response.body?.cancel())
      .catch(() => {});
  }
}

/** @param {unknown} networkDetails */
function revisionIn(networkDetails) {
  return REVISION_IN_ETAG.exec(headerIn(networkDetails, "ETag") ?? "")?.[1];
}
