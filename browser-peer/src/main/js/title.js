// Which title a player has loaded.

/** @typedef {{ id: string, folder: string, server: string }} Title `folder` is the URL of its files. */

/**
 * @param {string} source the playlist's URL
 * @param {string} [server] if it is not the playlist's own
 * @returns {Title | undefined} nothing, unless the URL is a title's
 */
export function titleAt(source, server) {
  const url = new URL(source, location.href);
  const parts = /^(.*?)\/titles\/([\w.-]+)\//.exec(url.origin + url.pathname);
  return parts ? { id: parts[2], folder: parts[0], server: server ?? parts[1] } : undefined;
}
