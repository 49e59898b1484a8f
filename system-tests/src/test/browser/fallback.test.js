// Whatever keeps a tab out of its swarm, the video plays from the origin.
import assert from "node:assert/strict";
import { test } from "node:test";
import { INSECURE_HOST } from "./chromium.js";
import { ORIGIN, assertSmooth, buffered, play, played, publish, remove, shortenLongWaits, stats, until } from "./rig.js";

const title = await publish("SHOW");

const onConnection = (connection) => (tab) =>
  tab.addInitScript((values) => Object.defineProperty(navigator, "connection", { value: Object.assign(new EventTarget(), values) }), connection);

const KEPT_OUT = {
  "sharing is turned off": ["off", { attach: { sharing: false } }],
  "consent is awaited": ["awaiting-consent", { attach: { sharing: "ask" } }],
  "the viewer saves data": ["metered", { prepare: onConnection({ saveData: true }) }],
  "the link is cellular": ["metered", { prepare: onConnection({ type: "cellular" }) }],
  "there is no WebRTC": ["unsupported", { prepare: (tab) => tab.addInitScript(() => (window.RTCPeerConnection = undefined)) }],
  "the page is not a secure context": ["unsupported", { host: INSECURE_HOST }],
};

for (const [when, [state, options]] of Object.entries(KEPT_OUT)) {
  test(`when ${when}, nobody hears of the viewer`, async () => {
    const tab = await play(title, options);
    await buffered(tab, 28);
    await played(tab, 0.1);

    const loaded = await tab.evaluate(() => performance.getEntriesByType("resource").map(({ name }) => name));
    assert.deepEqual(loaded.filter((url) => /swarm|engine/.test(url)), []);
    assert.deepEqual(await tab.evaluate(() => [peer.state, seen.sockets, seen.connections]), [state, 0, []]);
    await assertSmooth(tab);
  });
}

const BROKEN = {
  "the tracker is away": ["unavailable", (tab) => tab.routeWebSocket(/announce/, (socket) => socket.close())],
  "the tracker never answers": ["connecting", (tab) => tab.routeWebSocket(/announce/, () => {})],
  "the engine cannot be loaded": ["unavailable", (tab) => tab.route(/engine\.js/, (route) => route.abort())],
  "the briefing never comes": ["connecting", (tab) => tab.route(/swarm\/v1\/titles/, () => {})],
  "the briefing is damaged": ["unavailable", (tab) => tab.route(/swarm\/v1\/titles/, (route) => route.fulfill({ body: "d1:" }))],
  "piece requests are blocked": ["sharing", (tab) => tab.route(/swarm\/v1\/pieces/, (route) => route.abort())],
  "piece requests are refused": ["unavailable", (tab) => tab.route(/swarm\/v1\/pieces/, (route) => route.fulfill({ status: 403 }))],
};

for (const [when, [state, prepare]] of Object.entries(BROKEN)) {
  test(`when ${when}, the video plays on`, async () => {
    const tab = await play(title, { prepare, mayWarn: true });
    await buffered(tab, 28);
    await played(tab, 0.1);
    await until(tab, (state) => peer.state === state, state);

    await assertSmooth(tab);
  });
}

for (const [what, route, status] of [["briefing", /swarm\/v1\/titles/, 503], ["briefing", /swarm\/v1\/titles/, 429], ["piece", /swarm\/v1\/pieces/, 403]]) {
  test(`a tab whose first ${what} gets ${status} joins later`, async () => {
    const tab = await play(title, {
      mayWarn: true,
      prepare: (tab) => Promise.all([shortenLongWaits(tab), tab.route(route, (asked) => asked.fulfill({ status }), { times: 1 })]),
    });

    await until(tab, () => seen.states.includes("unavailable") && peer.state === "sharing");
  });
}

test("a tab joins in a browser that remembers a failed import of the engine for good", async () => {
  const tab = await play(title, { prepare: (tab) => tab.route(/engine\.js$/, (route) => route.fulfill({ status: 503 })) });

  await until(tab, () => peer.state === "sharing");
});

test("a newcomer that the origin has no room for starts in the swarm", async () => {
  const tab = await play(title, { prepare: (tab) => tab.route(/\.ts$/, (route) => route.fulfill({ status: 503 })) });
  await played(tab, 0.1);

  assert.equal(await tab.evaluate(() => peer.state), "sharing");
});

test("consent joins the swarm, and withdrawing it or a move to a cellular link leaves it at once", async () => {
  const neighbour = await play(title);
  await buffered(neighbour, 28);
  const tab = await play(title, { attach: { sharing: "ask" }, config: { maxBufferLength: 6 }, prepare: onConnection({ type: "wifi" }) });
  const hasPeers = (count) => until(neighbour, (count) => peer.stats().peers.length === count, count);
  await played(tab, 0.1);

  await tab.evaluate(() => peer.setSharing(true));
  await until(tab, () => peer.stats().bytesFromPeers > 0);
  await tab.evaluate(() => peer.setSharing(false));
  await hasPeers(0);
  assert.ok((await stats(tab)).bytesFromPeers > 0, "the totals stay");

  await tab.evaluate(() => peer.setSharing(true));
  await hasPeers(1);
  await tab.evaluate(() => Object.assign(navigator.connection, { type: "cellular" }).dispatchEvent(new Event("change")));
  await hasPeers(0);
  await buffered(tab, 9);
  await assertSmooth(tab);
});

test("a tab whose title is deleted leaves the swarm", async () => {
  const doomed = await publish("SHOW");
  const tab = await play(doomed, { config: { maxBufferLength: 6 }, mayWarn: true });
  await until(tab, () => peer.state === "sharing");

  await remove(doomed);
  await until(tab, () => peer.state === "unavailable");

  assert.equal((await stats(tab)).mode, null);
});

test("a new source moves the tab to that title's swarm, and destroying the player ends it", async () => {
  const [first, second] = [await publish("SHOW"), await publish("RANGES")];
  const listed = async ({ id }) => (await (await fetch(`${ORIGIN}/api/v1/titles/${id}`)).json()).swarm.peers;
  const tab = await play(first);
  await until(tab, () => peer.state === "sharing");

  await tab.evaluate((url) => hls.loadSource(url), second.url);
  await until(tab, () => peer.state === "sharing");
  await buffered(tab, 20);
  assert.deepEqual([await listed(first), await listed(second)], [0, 1]);

  assert.equal(await tab.evaluate(() => (hls.destroy(), peer.state)), "off");
});
