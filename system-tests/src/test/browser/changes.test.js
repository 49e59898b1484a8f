// What changes in the middle of a viewing: the player stops loading, the clock jumps, or the title is taken down.
import assert from "node:assert/strict";
import { appendFileSync, cpSync, mkdtempSync, readdirSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { after, test } from "node:test";
import { proxy } from "./proxy.js";
import { CURRENT_HLS, HLS_VERSIONS, WEBJAR_HLS, buffered, eventually, movedTo, play, publish, publishAs, remove, shortenLongWaits, stats, throughout, until, withToken } from "./rig.js";

const { SHOW } = process.env;
const SHORT = { maxBufferLength: 4, maxMaxBufferLength: 4 };
const NULL_PACKET = Buffer.concat([Buffer.from([0x47, 0x1f, 0xff, 0x10]), Buffer.alloc(184)]);

/** The show again, with the same names, and each segment longer by a packet that players skip. */
const remake = mkdtempSync(`${tmpdir()}/headwater-test-`);
cpSync(SHOW, remake, { recursive: true });
readdirSync(remake).filter((name) => name.endsWith(".ts")).forEach((name) => appendFileSync(`${remake}/${name}`, NULL_PACKET));
after(() => rmSync(remake, { recursive: true }));

const isSharing = (tab) => until(tab, () => peer.state === "sharing");
const fetched = async (tab) => {
  const { bytesFromOrigin, bytesFromPeers } = await stats(tab);
  return bytesFromOrigin + bytesFromPeers;
};

/** A neighbour that sends a block every 20 ms, so that a tab is still fetching ahead when the test acts. */
const slowUplink = (tab) => tab.addInitScript(() => {
  const { send } = RTCDataChannel.prototype;
  let sendsAt = 0;
  RTCDataChannel.prototype.send = function (data) {
    const copy = data.slice();
    sendsAt = Math.max(sendsAt, performance.now()) + (data.length > 1000 ? 20 : 0);
    const turn = sendsAt;
    this.queue = (this.queue ?? Promise.resolve())
      .then(() => new Promise((resolve) => setTimeout(resolve, turn - performance.now())))
      .then(() => this.readyState === "open" && send.call(this, copy));
  };
});

const SWITCHES = [...HLS_VERSIONS.map((version) => [...version, "stopLoad", "startLoad"]), [...HLS_VERSIONS[1], "pauseBuffering", "resumeBuffering"]];

for (const [name, hlsJs, stop, start] of SWITCHES) {
  test(`with ${name}, a tab fetches nothing from ${stop}() until ${start}()`, async () => {
    const title = await publish("SHOW");
    await buffered(await play(title, { config: { maxBufferLength: 100 }, prepare: slowUplink }), 59);
    const tab = await play(title, { hlsJs, config: SHORT });
    await until(tab, () => peer.stats().bytesFromPeers > 3e5);

    await tab.evaluate((method) => hls[method](), stop);
    const whenTold = await fetched(tab);
    const whenStopped = await eventually(async () => {
      const bytes = await fetched(tab);
      await throughout(1_500, async () => assert.equal(await fetched(tab), bytes));
      return bytes;
    });
    assert.ok(whenStopped - whenTold < 8e5, `${whenStopped - whenTold} more bytes came, which is over a second of the uplink`);
    assert.ok(whenStopped < title.bytes / 2, "there is more to fetch");

    await tab.evaluate((method) => hls[method](), start);
    await until(tab, (least) => peer.stats().bytesFromPeers > least, whenStopped + 3e5);
    await buffered(tab, 7);
  });
}

test("tabs whose wall clocks jump by a quarter of an hour, one each way, trade a private title at once", async () => {
  const title = await publish("SHOW", "?private=true");
  const jump = (tab, minutes) => tab.evaluate((minutes) => {
    const { now } = Date;
    Date.now = () => now() + 60_000 * minutes;
  }, minutes);
  const first = await play(await withToken(title), { config: { maxBufferLength: 100 } });
  await buffered(first, 59);
  await jump(first, 15);

  const second = await play(await withToken(title), { attach: { memoryBytes: 1 << 20 } });
  await until(second, () => peer.stats().bytesFromPeers > 0);
  await jump(second, -15);
  const { bytesFromPeers } = await stats(second);
  await second.evaluate(() => (hls.media.currentTime = 45));

  await until(second, (least) => peer.stats().bytesFromPeers > least, bytesFromPeers + 1e6);
  assert.equal(await second.evaluate(() => seen.connections.length), 1);
});

test("tabs that hold all they need stop sharing within ten seconds of their titles' being deleted, made private or replaced", async () => {
  const afterwards = [() => {}, ({ id }) => publishAs(id, SHOW, "?private=true"), ({ id }) => publishAs(id, remake)];
  const viewings = [];
  for (const then of afterwards) {
    const title = await publish("SHOW");
    const tab = await play(title, { config: { maxBufferLength: 100 }, mayWarn: true });
    await Promise.all([buffered(tab, 59), isSharing(tab)]);
    await tab.evaluate(() => hls.media.pause());
    viewings.push({ title, tab, then });
  }

  await Promise.all(viewings.map(async ({ title, tab, then }) => {
    await remove(title);
    await then(title);
    await tab.waitForFunction(() => peer.state === "unavailable", null, { timeout: 10_000, polling: 50 });
    assert.equal((await stats(tab)).mode, null);
  }));
});

test("a tab stays in its swarm when only the briefing's ETag changes, as it does with the server's settings", async () => {
  let etags = 0;
  const host = await proxy(({ url }) => url, ({ url }) => (url.includes("/swarm/v1/titles/") ? { etag: `"${++etags}"` } : {}));
  const tab = await play(movedTo(host.url, await publish("SHOW")), { prepare: shortenLongWaits });
  await isSharing(tab);
  // The first briefing, and then two checks that each fetch it again. So the tab has dealt with the first of those.
  await eventually(() => assert.ok(etags >= 5, `${etags} requests for the briefing`));

  assert.deepEqual(await tab.evaluate(() => seen.states), ["connecting", "sharing"]);
});

const REPLACED = {
  "a tab that shares": { hlsJs: WEBJAR_HLS, attach: { memoryBytes: 1 << 20 } },
  "a tab with the progressive loader and sharing off": { hlsJs: CURRENT_HLS, attach: { sharing: false }, config: { ...SHORT, progressive: true } },
};

/** Seeks, and gives the folder that the next segment to reach the player is from, or the error that comes instead. */
async function nextAfterSeeking(tab, seconds) {
  const { name, bytes, error } = await tab.evaluate((seconds) => new Promise((resolve) => {
    hls.on(Hls.Events.FRAG_LOADED, (event, { frag }) => frag.start > seconds - 4 && resolve({ name: frag.relurl, bytes: frag.stats.loaded }));
    hls.on(Hls.Events.ERROR, (event, { response }) => response && resolve({ error: response.text }));
    hls.media.currentTime = seconds;
  }), seconds);
  return error ?? [SHOW, remake].find((folder) => statSync(`${folder}/${name}`).size === bytes);
}

for (const [who, options] of Object.entries(REPLACED)) {
  test(`${who} gets an error in place of a replaced title's new segments, and the new title once it loads again`, async () => {
    const title = await publish("SHOW");
    const tab = await play(title, { config: SHORT, mayWarn: true, ...options });
    await until(tab, () => peer.state !== "connecting" && seen.levels.length > 1);

    await remove(title);
    await publishAs(title.id, remake);
    assert.match(await nextAfterSeeking(tab, 50), /published again with other content/);
    await until(tab, () => peer.state !== "sharing");

    // The module drops the old playlist from the browser's cache in the background. The old first segments stay there.
    const newEtag = (await fetch(title.url, { method: "HEAD" })).headers.get("ETag").replace("W/", "");
    const cachedEtag = () => tab.evaluate(async (url) => (await fetch(url, { cache: "force-cache" })).headers.get("ETag"), title.url);
    await eventually(async () => assert.equal((await cachedEtag()).replace("W/", ""), newEtag));
    await tab.reload();
    await buffered(tab, 3);
    assert.equal(await tab.evaluate(() => hls.levels[0].details.fragments[0].stats.loaded), statSync(`${remake}/index0.ts`).size);
    assert.equal(await nextAfterSeeking(tab, 40), remake);
  });
}
