// Fetches a title's briefing, and in doing so finds the address at which the Headwater server answers.
import { withoutQuery } from "./title.js";

/** @import { Requester } from "./requests.js" */
/** @import { Title } from "./title.js" */

/**
 * @typedef {object} Briefing
 * @property {ArrayBuffer} content
 * @property {string | null} etag
 * @property {string} url
 * @property {Requester} request the one that has fetched it
 * @property {Title} title with the server that gave the briefing, after any redirect
 * @property {string[]} servers where to look for the tracker, since a WebSocket follows no redirect
 */

/** This is time enough for the largest briefing on a slow link. */
const BRIEFING_MILLIS = 60_000;

/**
 * Asks each of the candidates in turn. It throws if none has the briefing, and one of them may have it later.
 * @param {Title[]} candidates
 * @param {Requester} request
 * @param {AbortSignal} signal
 * @returns {Promise<Briefing | undefined>} nothing if no server knows the title
 */
export async function fetchBriefing(candidates, request, signal) {
  let failure;
  for (const title of candidates) {
    signal.throwIfAborted();
    const attempt = new AbortController();
    const abort = () => attempt.abort();
    const timer = setTimeout(abort, BRIEFING_MILLIS);
    signal.addEventListener("abort", abort);
    try {
      const briefing = await briefingOf(title, request, attempt.signal);
      if (briefing) {
        return { ...briefing, request, servers: [...new Set([briefing.title, ...candidates].map(({ server }) => server))] };
      }
    } catch (error) {
      failure ??= error;
    } finally {
      clearTimeout(timer);
      signal.removeEventListener("abort", abort);
    }
  }
  if (failure) {
    throw failure;
  }
  return undefined;
}

/**
 * @param {Title} asked
 * @param {Requester} request
 * @param {AbortSignal} signal
 */
async function briefingOf(asked, request, signal) {
  const route = `/swarm/v1/titles/${asked.id}`;
  const response = await request(asked.routes + route, { signal });
  if (response.status === 404) {
    return undefined;
  }
  if (!response.ok) {
    throw new Error(`the request for the briefing gets status ${response.status}`);
  }
  const landed = response.redirected ? withoutQuery(response.url) : "";
  const routes = landed.endsWith(route) ? landed.slice(0, -route.length) : asked.routes;
  const [, server, token = asked.token] = /^(.*?)(?:\/t\/([^/]+))?$/.exec(routes) ?? [];
  const title = { ...asked, routes, server, token };
  return { content: await response.arrayBuffer(), etag: response.headers.get("ETag"), url: routes + route, title };
}
