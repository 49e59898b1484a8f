// Reads a title, and the paths of its files, out of URLs.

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
  const parts = /^(.*?)(?:\/t\/([^/]+))?\/titles\/([\w.-]+)\//.exec(withoutQuery(source));
  if (!parts) {
    return undefined;
  }
  const [folder, own, token, id] = parts;
  return { id, folder, server: server ?? own, token, routes: (server ?? own) + (token ? `/t/${token}` : "") };
}

/**
 * @param {string | undefined} folder the URL of a title's files, if it is known
 * @param {string} address
 * @returns {string | undefined} the path in the title, if the address is in the folder
 */
export function pathIn(folder, address) {
  const file = withoutQuery(address);
  if (folder === undefined || !file.startsWith(folder)) {
    return undefined;
  }
  // As at the origin, a percent sign that starts no escape stands for itself.
  const escaped = file.slice(folder.length).replace(/%(?![0-9a-f]{2})/gi, "%25");
  try {
    return decodeURIComponent(escaped).normalize("NFC");
  } catch {
    return undefined;
  }
}

/**
 * Finds a title's folder at the place where one of its playlists has landed, perhaps after a redirect. That address
 * must either name the title, or end in the playlist's whole path.
 * @param {string} id
 * @param {string | undefined} path the playlist's path in the title, if it is known
 * @param {string} landed
 * @returns {string | undefined}
 */
export function folderAt(id, path, landed) {
  const named = titleAt(landed);
  if (named || !path) {
    return named?.id === id ? named.folder : undefined;
  }
  const folder = `${withoutQuery(landed).split("/").slice(0, -path.split("/").length).join("/")}/`;
  return folder.startsWith(`${new URL(landed, location.href).origin}/`) && pathIn(folder, landed) === path ? folder : undefined;
}

/** @param {string} address */
export function withoutQuery(address) {
  const url = new URL(address, location.href);
  return url.origin + url.pathname;
}
