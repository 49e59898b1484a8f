// Tabs on a provider's own page, trading pieces.
import assert from "node:assert/strict";
import { test } from "node:test";
import { CURRENT_HLS, HLS_VERSIONS, assertSmooth, buffered, open, play, played, publish, stats, until, withToken } from "./rig.js";

const WHOLE = { maxBufferLength: 100 };

/** Limits the tab's HTTP rate and leaves WebRTC alone, as if its neighbours were on the same LAN. */
async function narrow(tab, bitsPerSecond) {
  const session = await tab.context().newCDPSession(tab);
  await session.send("Network.enable");
  await session.send("Network.emulateNetworkConditions", { offline: false, latency: 10, downloadThroughput: bitsPerSecond / 8, uploadThroughput: -1 });
}

/** Chromium sometimes loses what the answering side sends before it has received anything. This makes that happen every time. */
const loseEarlySends = (tab) => tab.addInitScript(() => {
  window.RTCPeerConnection = class extends RTCPeerConnection {
    constructor(configuration) {
      super(configuration);
      this.addEventListener("datachannel", ({ channel }) => {
        channel.send = () => {};
        channel.addEventListener("message", () => delete channel.send);
      });
    }
  };
});

for (const [name, hlsJs] of HLS_VERSIONS) {
  for (const media of ["SHOW", "RANGES"]) {
    test(`with ${name}, a second tab takes most of ${media} from the first`, async () => {
      const title = await publish(media);
      const first = await play(title, { hlsJs, config: WHOLE, prepare: loseEarlySends });
      await buffered(first, 59);
      const second = await play(title, { hlsJs, config: WHOLE });
      await buffered(second, 59);
      await played(second, 0.5);

      const { bytesFromPeers, bytesFromOrigin, peers, mode } = await stats(second);
      assert.ok(bytesFromPeers > 0.75 * title.bytes, `${bytesFromPeers} of ${title.bytes} from peers`);
      assert.ok(bytesFromOrigin < 0.25 * title.bytes, `${bytesFromOrigin} from the origin`);
      assert.deepEqual([peers.length, mode], [1, "small"]);
      assert.ok((await stats(first)).bytesUploaded > bytesFromPeers);
      assert.deepEqual(await second.evaluate(() => seen.connections), [{ iceServers: [] }], "no STUN on loopback");
      await assertSmooth(second);
    });
  }
}

test("tabs with different tokens share a private title, and one with a forged ticket is sent nothing", async () => {
  const title = await publish("SHOW", "?private=true");
  const stretchTicket = (tab) => tab.route(/\/tickets\//, async (route) => {
    const response = await route.fetch();
    await route.fulfill({ response, body: (await response.text()).replace(/(ticket=v1\.\w+\.)\d/, (all, start) => `${start}9`) });
  });
  const first = await open((await withToken(title, 600)).watch, { prepare: loseEarlySends });
  await buffered(first, 40);

  const forger = await play(await withToken(title, 700), { config: WHOLE, prepare: stretchTicket });
  await buffered(forger, 30);
  assert.equal((await stats(forger)).bytesFromPeers, 0);
  assert.ok(await forger.evaluate(() => seen.connections.length > 0));
  await forger.close();

  const second = await play(await withToken(title, 800), { config: WHOLE });
  await until(second, () => peer.stats().bytesFromPeers > 1e6);
  await assertSmooth(second);
});

test("tabs that send wrong bytes, or close in the middle of a piece, stall nobody", async () => {
  const title = await publish("SHOW");
  const tamper = (how) => (tab) => tab.addInitScript((how) => {
    const { send } = RTCDataChannel.prototype;
    let blocks = 0;
    RTCDataChannel.prototype.send = function (data) {
      const isBlock = data.length > 1000;
      blocks += isBlock ? 1 : 0;
      data[data.length - 1] ^= isBlock && how === "lie" ? 1 : 0;
      window.isStuck = how === "freeze" && blocks > 18;
      return window.isStuck || send.call(this, data);
    };
  }, how);
  const liar = await play(title, { config: WHOLE, prepare: tamper("lie") });
  await buffered(liar, 59);
  // Both bad neighbours hold the whole title before the viewer starts, so that it asks each of them for pieces.
  const leaver = await play(title, { config: WHOLE, prepare: tamper("freeze") });
  await buffered(leaver, 59);
  await Promise.all([liar, leaver].map((tab) => tab.evaluate(() => hls.media.pause())));

  const viewer = await play(title);
  await until(leaver, () => window.isStuck);
  await leaver.context().close();
  await played(viewer, 7);

  const { corruptPieces, bytesFromPeers } = await stats(viewer);
  assert.ok(corruptPieces > 0 && bytesFromPeers > 0, `${corruptPieces} corrupt, ${bytesFromPeers} good bytes`);
  await assertSmooth(viewer);
});

test("the tracker's STUN server is used, and one that is away only delays the link", async () => {
  const title = await publish("SHOW");
  const ice = [{ urls: "stun:127.0.0.1:9" }];
  await buffered(await play(title), 28);
  const tab = await play(title, {
    prepare: (tab) => tab.routeWebSocket(/announce/, (socket) =>
      socket.connectToServer().onMessage((text) => socket.send(text.replace('"ice":[]', `"ice":${JSON.stringify(ice)}`)))),
  });
  await until(tab, () => peer.stats().bytesFromPeers > 0);

  assert.deepEqual(await tab.evaluate(() => seen.connections), [{ iceServers: ice }]);
  await assertSmooth(tab);
});

test("memory stays within its limit, and a seek back still plays", async () => {
  const memoryBytes = 1 << 20;
  const tab = await play(await publish("SHOW"), { config: { ...WHOLE, backBufferLength: 1 }, attach: { memoryBytes } });
  await buffered(tab, 59);
  await tab.evaluate(() => (hls.media.currentTime = 50));
  await until(tab, () => hls.media.buffered.start(0) > 20);
  const before = await stats(tab);
  await tab.evaluate(() => (hls.media.currentTime = 10));
  await played(tab, 10.5);

  const after = await stats(tab);
  assert.ok(before.bytesHeld > memoryBytes / 2 && before.bytesHeld <= memoryBytes && after.bytesHeld <= memoryBytes);
  assert.ok(after.bytesFromOrigin > before.bytesFromOrigin);
  await assertSmooth(tab);
});

test("a neighbour with the low rendition does not lure a tab on a narrow link to the high one", async () => {
  const title = await publish("LADDER");
  const neighbour = await play(title, { config: { ...WHOLE, autoStartLoad: false } });
  await until(neighbour, () => hls.levels.length > 0);
  await neighbour.evaluate(() => {
    hls.currentLevel = hls.startLevel = 0;
    hls.startLoad();
  });
  await buffered(neighbour, 89);

  const tab = await play(title, {
    config: { startLevel: 0 },
    prepare: (tab) => narrow(tab, 800_000),
  });
  await buffered(tab, 30);

  assert.deepEqual(await tab.evaluate(() => [...new Set(seen.levels)]), [0]);
  const { bytesFromPeers, bytesFromOrigin } = await stats(tab);
  assert.ok(bytesFromPeers > 2 * bytesFromOrigin, `${bytesFromPeers} from peers, ${bytesFromOrigin} from the origin`);
});

test("on a wide link a tab goes to the top rendition", async () => {
  const tab = await play(await publish("LADDER"), { hlsJs: CURRENT_HLS, config: { startLevel: 0 } });
  await buffered(tab, 30);

  assert.deepEqual(await tab.evaluate(() => seen.levels.slice(-3)), [1, 1, 1]);
  await assertSmooth(tab);
});

test("when the link collapses under the top rendition, hls.js sees the rate while the fragment is still coming", async () => {
  const tab = await play(await publish("LADDER"), { config: { startLevel: 1, maxBufferLength: 4, maxMaxBufferLength: 4 } });
  await until(tab, () => peer.state === "sharing" && seen.levels.length >= 3);

  await narrow(tab, 400_000);
  await tab.evaluate(() => hls.on(Hls.Events.FRAG_LOADING, (event, { frag }) => frag.type === "main" && (seen.frag = frag)));
  const rate = await until(tab, () => {
    const { loaded, loading } = seen.frag?.stats ?? {};
    return loaded > 60_000 && !loading.end && (8000 * loaded) / (performance.now() - loading.first);
  }).then((handle) => handle.jsonValue());

  assert.ok(rate > 150_000 && rate < 800_000, `${rate} bit/s`);
});

test("a start in the middle of a title with separate sound, by the progressive loader, waits for no swarm", async () => {
  const tab = await play(await publish("LADDER"), { config: { startPosition: 41, progressive: true, startLevel: 0 } });
  await played(tab, 41.1);
  await buffered(tab, 70);

  assert.equal(await tab.evaluate(() => seen.levels.at(-1)), 1);
  await assertSmooth(tab);
});
