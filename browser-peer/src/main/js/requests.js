// The module's own requests to the origin, made with the credentials and headers that the page gives hls.js's.

/** @import { HlsInstance } from "./index.js" */

/**
 * @typedef {(url: string, init: RequestInit) => Promise<Response>} Requester
 * @typedef {{ url: string, responseType: string }} RequestContext
 * @typedef {object} Setups
 * @property {(xhr: XMLHttpRequest, url: string, context: RequestContext) => unknown} [xhrSetup]
 * @property {(context: RequestContext, init: RequestInit) => Request | Promise<Request>} [fetchSetup]
 * @property {boolean} [progressive]
 */

/**
 * Makes a `fetch` for one kind of request. The page's setup is written for the host of its playlists, and CORS may
 * forbid it elsewhere, such as on the CDN to which a piece is redirected. So a request that fails with the setup is
 * made again without it, and if that succeeds, the later ones go without it too.
 * @param {HlsInstance} hls
 * @returns {Requester}
 */
export function requester(hls) {
  let usesSetup = true;
  return async (url, init) => {
    const setups = /** @type {Setups} */ (hls.config);
    if (!usesSetup || !(setups.xhrSetup || setups.fetchSetup)) {
      return fetch(url, init);
    }
    try {
      return await fetch(await setUpRequest(setups, url, init));
    } catch (error) {
      const response = await fetch(url, init);
      // Such a refusal may be only for want of the page's credentials.
      if (response.status === 401 || response.status === 403) {
        throw error;
      }
      usesSetup &&= !response.ok;
      return response;
    }
  };
}

/**
 * Pieces are read as they come, which only `fetch` can do. So `xhrSetup` is given an XMLHttpRequest that is never sent,
 * and what it does to that is copied.
 * @param {Setups} setups
 * @param {string} url
 * @param {RequestInit} init
 */
async function setUpRequest({ xhrSetup, fetchSetup, progressive }, url, init) {
  const context = { url, responseType: "arraybuffer" };
  const headers = new Headers(init.headers);
  if (fetchSetup && (progressive || !xhrSetup)) {
    return fetchSetup(context, { ...init, headers });
  }
  let address = url;
  const xhr = new (class extends XMLHttpRequest {
    /** @type {(method: string, opened: string | URL) => void} */
    open(method, opened) {
      super.open(method, opened);
      address = String(opened);
    }

    /** @type {XMLHttpRequest["setRequestHeader"]} */
    setRequestHeader(name, value) {
      super.setRequestHeader(name, value);
      headers.append(name, value);
    }
  })();
  // As in hls.js, a setup that throws is taken to need an open request, and is called again.
  try {
    await xhrSetup?.(xhr, url, context);
  } catch {
    xhr.open("GET", url);
    await xhrSetup?.(xhr, url, context);
  }
  return new Request(address, { ...init, headers, credentials: xhr.withCredentials ? "include" : init.credentials });
}

/**
 * Reads a header of a response that hls.js has loaded.
 * @param {unknown} networkDetails an XMLHttpRequest or a Response, unless the page has a loader of its own
 * @param {string} name
 */
export function headerIn(networkDetails, name) {
  if (networkDetails instanceof XMLHttpRequest) {
    // Asking by name for a header that CORS hides would log an error.
    return new RegExp(`^${name}: *(.*)$`, "im").exec(networkDetails.getAllResponseHeaders())?.[1];
  }
  return networkDetails instanceof Response ? networkDetails.headers.get(name) : undefined;
}
