// Which title a player has loaded.

/**
 * @typedef {object} Title
 * @property {string} id
 * @property {string} folder the URL of its files
 * @property {string} server
 * @property {string | undefined} token
 * @property {string} routes what the server's routes start with: the server, and then any token
 */

/**
 * @param {string} source the playlist's URL
 * @param {string} [server] if it is not the playlist's own
 * @returns {Title | undefined} nothing, unless the URL is a title's
 */
export function titleAt(source, server) {
  const url = new URL(source, location.href);
  const parts = /^(.*?)(?:\/t\/([^/]+))?\/titles\/([\w.-]+)\//.exec(url.origin + url.pathname);
  if (!parts) {
    return undefined;
  }
  const [folder, own, token, id] = parts;
  return { id, folder, server: server ?? own, token, routes: (server ?? own) + (token ? `/t/${token}` : "") };
}
