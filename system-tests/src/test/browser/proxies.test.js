// Tabs behind reverse proxies, CDNs that redirect, and sites that ask for credentials.
import assert from "node:assert/strict";
import { test } from "node:test";
import { proxy, redirect, under } from "./proxy.js";
import { CURRENT_HLS, ORIGIN, assertSmooth, buffered, eventually, movedTo, open, play, publish, stats, throughout, until, withToken } from "./rig.js";

const WHOLE = { maxBufferLength: 100 };

async function assertTakesFromPeers(tab) {
  await until(tab, () => peer.stats().bytesFromPeers > 1e6 && hls.media.buffered.length && hls.media.buffered.end(0) > 20);

  assert.equal(await tab.evaluate(() => peer.state), "sharing");
  await assertSmooth(tab);
}

/** The tab has got pieces from the origin, and holds them for its neighbours. */
async function assertServedByPieces(tab) {
  await buffered(tab, 28);
  const requests = await tab.evaluate(() => performance.getEntriesByType("resource").map(({ name, responseStatus }) => `${responseStatus} ${name}`));

  assert.ok(requests.some((request) => /^200 .*v1\/pieces/.test(request)), requests.join("\n"));
  assert.ok((await stats(tab)).bytesHeld > 2e6);
}

function answered(host, pattern) {
  return host.log.some((line) => pattern.test(line));
}

function untilAnswered(host, pattern) {
  return eventually(() => assert.ok(answered(host, pattern), `nothing fits ${pattern} in:\n${host.log.join("\n")}`));
}

test("tabs whose playlists are redirected to different edges and paths trade a public title", async () => {
  const title = await publish("SHOW");
  const named = await proxy(under("/eu/west"));
  const nameless = await proxy(under("/c0ffee", `/titles/${title.id}`));
  const selectorOf = (folder) => proxy(({ url }) => (url.endsWith(".m3u8") ? redirect(`${folder}/${title.entry}?session=1`) : url));

  const first = await play(movedTo((await selectorOf(`${named.url}/eu/west/titles/${title.id}`)).url, title), { config: WHOLE });
  await assertServedByPieces(first);
  const second = await play(movedTo((await selectorOf(`${nameless.url}/c0ffee`)).url, title), { hlsJs: CURRENT_HLS });

  await assertTakesFromPeers(second);
  assert.ok(answered(named, /^200 .*\.ts$/) && answered(nameless, /^200 .*\.ts$/));
});

test("a private title is traded whether the selector redirects everything or knows only playlists", async () => {
  const title = await publish("SHOW", "?private=true");
  const [west, east] = [await proxy(under("/west")), await proxy(under(""))];
  const ofAll = await proxy(({ url }) => redirect(`${west.url}/west${url}`));
  const ofPlaylists = await proxy(({ url }) => (url.endsWith(".m3u8") ? redirect(east.url + url) : { status: 404 }));

  const first = await play(movedTo(ofAll.url, await withToken(title)), { config: WHOLE });
  await assertServedByPieces(first);
  const second = await play(movedTo(ofPlaylists.url, await withToken(title)));

  await assertTakesFromPeers(second);
  await untilAnswered(west, /^200 POST .*reports/);
});

test("a link that names no title may lead to one, whose media playlists are each redirected again", async () => {
  const title = await publish("LADDER");
  const edge = await proxy(under("/c0ffee", `/titles/${title.id}`));
  const site = await proxy(({ url }) => {
    const rendition = /\/(low|high|sound)\.m3u8$/.exec(url)?.[0];
    return url === "/play" ? redirect(new URL(title.url).pathname) : rendition ? redirect(`${edge.url}/c0ffee${rendition}`) : url;
  });
  const tab = await play({ url: `${site.url}/play` }, { config: { startLevel: 1 } });
  await assertServedByPieces(tab);

  assert.ok(await tab.evaluate(() => peer.pieceMap().some(({ name }) => name.includes("sound"))));
  assert.ok(answered(edge, /^200 .*high-00\.m4s/));
});

test("a tab whose fragments cannot be matched with the title's files stays out of the swarm, and says so", async () => {
  const title = await publish("SHOW");
  const edge = await proxy(({ url }) => `/titles/${title.id}${url.replace("renamed.m3u8", title.entry)}`);
  const selector = await proxy(({ url }) => (url.endsWith(".m3u8") ? redirect(`${edge.url}/renamed.m3u8`) : url));
  const tab = await play(movedTo(selector.url, title), { mayWarn: true });
  await buffered(tab, 28);
  await until(tab, () => peer.state === "unavailable");

  await throughout(500, async () =>
    assert.deepEqual(await tab.evaluate(() => [seen.states, seen.sockets]), [["connecting", "unavailable"], 0]));
});

test("the watch page and the module work under a proxy's path", async () => {
  const host = await proxy(under("/video"));
  const root = `${host.url}/video`;
  const title = await publish("SHOW", "?private=true");
  await buffered(await open(movedTo(root, await withToken(title)).watch), 28);
  const tab = await play(movedTo(root, await withToken(title)), { root });

  await assertTakesFromPeers(tab);
  for (const route of [/^200 .*v1\/titles/, /^200 .*v1\/pieces/, /^200 .*v1\/tickets/, /^200 POST .*v1\/reports/, /^101 .*announce/]) {
    await untilAnswered(host, route);
  }
  assert.deepEqual(host.log.filter((line) => !/^[123]\d\d \w+ \/video\//.test(line)), []);
});

/** What a server answers to a site that it allows to send credentials. */
const allowCredentials = ({ headers }) => ({
  "access-control-allow-origin": headers.origin ?? "*",
  "access-control-allow-credentials": "true",
  "access-control-allow-headers": "x-viewer",
});

const SETUPS = {
  xhrSetup: {
    setups: `async xhrSetup(xhr) { xhr.withCredentials = true; xhr.setRequestHeader("X-Viewer", "ada"); }`,
  },
  fetchSetup: {
    config: { progressive: true },
    setups: `fetchSetup({ url }, init) { init.headers.set("X-Viewer", "ada"); return new Request(url, { ...init, credentials: "include" }); }`,
  },
};

for (const [name, options] of Object.entries(SETUPS)) {
  test(`every request has the cookie and the header that the page's ${name} asks for`, async () => {
    const isKnown = ({ headers }) => headers.cookie === "session=1" && (headers["x-viewer"] === "ada" || headers.upgrade);
    const host = await proxy((request) => (request.method === "OPTIONS" || isKnown(request) ? request.url : { status: 403 }), allowCredentials);
    const title = await withToken(await publish("SHOW", "?private=true"));
    const prepare = (tab) => tab.context().addCookies([{ name: "session", value: "1", url: host.url }]);
    const tab = await play(movedTo(host.url, title), { ...options, prepare });

    await assertServedByPieces(tab);
    await untilAnswered(host, /^200 POST .*reports/);
    assert.equal(await tab.evaluate(() => peer.state), "sharing");
    assert.deepEqual(host.log.filter((line) => line.startsWith("403")), []);
  });
}

test("a page that sends credentials to its CDN still shares through a server that allows none", async () => {
  const cdn = await proxy(under(""), allowCredentials);
  const tab = await play(movedTo(cdn.url, await publish("SHOW")), { ...SETUPS.xhrSetup, attach: { server: ORIGIN } });

  await assertServedByPieces(tab);
  await assertSmooth(tab);
});

test("a page that sends credentials still gets pieces that are redirected to a CDN that allows none", async () => {
  const toCdn = (url) => ({ status: 307, headers: { location: ORIGIN + url } });
  const host = await proxy(({ method, url }) => (method === "GET" && url.includes("/pieces/") ? toCdn(url) : url), allowCredentials);
  const tab = await play(movedTo(host.url, await publish("SHOW")), SETUPS.xhrSetup);

  await assertServedByPieces(tab);
  await assertSmooth(tab);
});
