// The title that hls.js has loaded, and where its playlists have led. A CDN may redirect each of them to another host
// or path, and the fragments' addresses then start from there.
import { headerIn, requester } from "./requests.js";
import { Revision } from "./revision.js";
import { folderAt, pathIn, titleAt } from "./title.js";

/** @import { HlsInstance } from "./index.js" */
/** @import { Context } from "./loader.js" */
/** @import { Title } from "./title.js" */

/** @typedef {{ levels?: { uri: string }[], audioTracks?: { url: string }[], subtitleTracks?: { url: string }[] }} Renditions */

export class Source {
  /** @type {{ path: string | undefined, start: number, end: number } | undefined} The main stream's. */
  latestFragment;
  /** Whether the origin is short of bandwidth, so that the viewer must be admitted by its swarm before it plays. */
  isOriginShort = false;

  #hls;
  #url;
  #server;
  #asked;
  /** @type {string | undefined} The title's folder where the first playlist has landed. */
  #folder;

  /**
   * @param {HlsInstance} hls
   * @param {string} url
   * @param {string | undefined} server if it is not the playlist's own
   * @returns {Source | undefined} nothing, unless the URL is a title's
   */
  static at(hls, url, server) {
    const title = titleAt(url, server);
    return title && new Source(hls, url, server, title);
  }

  /**
   * @param {HlsInstance} hls
   * @param {string} url
   * @param {string | undefined} server
   * @param {Title} title
   */
  constructor(hls, url, server, title) {
    this.#hls = /** @type {Renditions} */ (hls);
    this.#url = url;
    this.#server = server;
    this.#asked = title;
    this.#folder = title.folder;
    /** Once a briefing has come, this has the server that gave it. */
    this.title = title;
    /** The title at each address where its server may be: the one that was asked, and the one redirected to. */
    this.candidates = [title];
    this.revision = new Revision(requester(hls), () => [url, ...Object.values(this.#playlists()).flat()]);
  }

  /**
   * The first playlist has come.
   * @param {string} landed its address after any redirects
   * @param {unknown} networkDetails
   */
  onPlaylist(landed, networkDetails) {
    const there = titleAt(landed, this.#server);
    this.candidates = there && there.routes !== this.#asked.routes ? [this.#asked, there] : [this.#asked];
    this.#folder = folderAt(this.title.id, pathIn(this.#asked.folder, this.#url), landed);
    this.revision.onPlaylist(networkDetails);
    this.isOriginShort = Boolean(headerIn(networkDetails, "Headwater-Streams"));
  }

  /**
   * @param {Context} context
   * @returns {string | undefined} the fragment's path in the title, if it is one of the title's files
   */
  onFragment({ url, frag, rangeStart = 0, rangeEnd = 0 }) {
    const playlist = this.#playlists()[frag.type]?.[frag.level];
    const folder = folderAt(this.title.id, playlist && pathIn(this.#folder, playlist), frag.baseurl);
    const path = pathIn(folder, url) ?? pathIn(this.#asked.folder, url);
    if (frag.type === "main") {
      this.latestFragment = { path, start: rangeStart, end: rangeEnd };
    }
    return path;
  }

  /** @returns {Record<string, string[]>} the media playlists' addresses before any redirect, by the type of their fragments */
  #playlists() {
    const { levels = [], audioTracks = [], subtitleTracks = [] } = this.#hls;
    return {
      main: levels.map(({ uri }) => uri),
      audio: audioTracks.map(({ url }) => url),
      subtitle: subtitleTracks.map(({ url }) => url),
    };
  }
}
