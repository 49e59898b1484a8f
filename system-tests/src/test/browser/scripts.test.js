// The module's scripts in Node, with no browser, on a clock that the test moves.
import assert from "node:assert/strict";
import { test } from "node:test";
import { Reports } from "../../../../browser-peer/src/main/js/reports.js";
import { Tickets } from "../../../../browser-peer/src/main/js/tickets.js";
import { folderAt, pathIn, titleAt } from "../../../../browser-peer/src/main/js/title.js";

globalThis.location = new URL("https://site.test/page");

const TITLE = titleAt("https://origin.test/t/secret/titles/film/index.m3u8");
const MINUTE = 60_000;

/** Takes over the timers and both clocks. `origin` is the true time, and `wall` the device's idea of it. */
function takeClocks({ mock }) {
  const clocks = {
    monotonic: 0,
    wall: 1.7e12,
    origin: 1.8e12,
    async pass(millis) {
      for (let left = millis; left > 0; left -= 500) {
        ["monotonic", "wall", "origin"].forEach((clock) => (clocks[clock] += 500));
        mock.timers.tick(500);
        await new Promise(setImmediate);
      }
    },
  };
  mock.timers.enable({ apis: ["setTimeout", "setInterval"] });
  mock.method(performance, "now", () => clocks.monotonic);
  mock.method(Date, "now", () => clocks.wall);
  mock.method(AbortSignal, "timeout", (millis) => {
    const timeout = new AbortController();
    setTimeout(() => timeout.abort(), millis);
    return timeout.signal;
  });
  return clocks;
}

/** The ways in which a request can fail, and succeed a moment later. */
const PASSING = {
  ...Object.fromEntries([408, 429, 500, 503].map((status) => [`status ${status}`, async () => new Response("", { status })])),
  "a network error": () => Promise.reject(new TypeError("Failed to fetch")),
  "no answer": (url, { signal }) => new Promise((resolve, reject) => signal?.addEventListener("abort", reject)),
};

/** Reports 1,000 bytes from peers, and gives the reports that the origin accepts within a minute of the failure. */
async function reportsAfter(context, failure) {
  const clocks = takeClocks(context);
  const accepted = [];
  const answers = [failure];
  context.mock.method(globalThis, "fetch", async (url, init) =>
    answers.shift()?.(url, init) ?? (accepted.push({ url, peers: init.body.get("peers") }), new Response("10000")));
  const stats = { bytesFromOrigin: 0, bytesFromPeers: 0, bytesUploaded: 0 };
  new Reports({ config: {}, on() {}, off() {} }, { title: TITLE }, () => ({ stats, counts: {} }));
  stats.bytesFromPeers = 1_000;
  await clocks.pass(MINUTE);
  return accepted;
}

/** A tab's tickets, from an origin that signs real ones, and that fails in the given ways first. */
async function ticketsFrom(context, clocks, failures = []) {
  const { publicKey, privateKey } = await crypto.subtle.generateKey({ name: "ECDSA", namedCurve: "P-256" }, false, ["sign"]);
  const hex = (bytes) => Buffer.from(bytes).toString("hex");
  const key = `k.${hex(await crypto.subtle.exportKey("spki", publicKey))}`;
  const expiry = () => Math.floor(clocks.origin / 1000) + 600;
  const ofNeighbour = async () => {
    const claim = Buffer.from(`headwater-ticket-v1 ${hex("swarm")} ${hex("other")} ${expiry()} `);
    return `v1.k.${expiry()}.${hex(await crypto.subtle.sign({ name: "ECDSA", hash: "SHA-256" }, privateKey, claim))}.`;
  };
  const request = async (url, init) =>
    failures.shift()?.(url, init) ?? new Response(new URLSearchParams({ ticket: `v1.k.${expiry()}.00.`, now: clocks.origin, key }));
  const tickets = new Tickets(TITLE, { peerId: () => "self", infoHash: () => "swarm" }, request, { onChange() {}, onRefused: assert.fail });
  let own;
  tickets.subscribe((ticket) => (own = ticket));
  context.after(() => tickets.close());
  await clocks.pass(1_000);
  return {
    tickets,
    ofNeighbour,
    takes: async (ticket) => (await tickets.isGenuine(ticket, "other")) && tickets.millisLeftOf(ticket) > 0,
    showsAGoodOne: () => 1000 * own?.split(".")[2] > clocks.origin,
  };
}

for (const [what, failure] of Object.entries(PASSING)) {
  test(`what a report had when it got ${what} goes with the next`, async (context) => {
    assert.deepEqual(await reportsAfter(context, failure), [{ url: `${TITLE.routes}/swarm/v1/reports`, peers: "1000" }]);
  });

  test(`a tab whose request for a ticket gets ${what} is not sharing, and asks again`, async (context) => {
    const clocks = takeClocks(context);
    const { tickets, showsAGoodOne } = await ticketsFrom(context, clocks, [failure]);
    assert.notEqual(tickets.state, "sharing");

    await clocks.pass(17_000);
    assert.deepEqual([tickets.state, showsAGoodOne()], ["sharing", true]);
  });
}

test("reports end when the origin refuses the token", async (context) => {
  assert.deepEqual(await reportsAfter(context, async () => new Response("", { status: 403 })), []);
});

test("reports go to where a redirect has led", async (context) => {
  const url = "https://edge.test/swarm/v1/reports";
  const turnedIntoGet = async () => ({ ok: false, status: 405, redirected: true, url, text: async () => "" });

  assert.deepEqual(await reportsAfter(context, turnedIntoGet), [{ url, peers: "1000" }]);
});

/** By how many minutes each clock moves at once. */
const JUMPS = {
  "the wall clock is set forward": { wall: 15 },
  "the wall clock is set back": { wall: -15 },
  "a sleep that the monotonic clock misses": { wall: 15, origin: 15 },
  "a sleep that the monotonic clock counts": { wall: 15, origin: 15, monotonic: 15 },
};

for (const [what, jump] of Object.entries(JUMPS)) {
  test(`after ${what}, tickets are judged by the origin's time, and the tab's own is good within a second`, async (context) => {
    const clocks = takeClocks(context);
    const { ofNeighbour, takes, showsAGoodOne } = await ticketsFrom(context, clocks);
    const earlier = await ofNeighbour();

    Object.entries(jump).forEach(([clock, minutes]) => (clocks[clock] += minutes * MINUTE));
    assert.deepEqual([await takes(earlier), await takes(await ofNeighbour())], [!jump.origin, true]);
    await clocks.pass(1_000);
    assert.ok(showsAGoodOne());
    await clocks.pass(11 * MINUTE);
    assert.deepEqual([await takes(earlier), showsAGoodOne()], [false, true]);
  });
}

test("a tab that wakes without a network takes no ticket until it has the origin's time again", async (context) => {
  const clocks = takeClocks(context);
  const failures = [];
  const { tickets, ofNeighbour, takes } = await ticketsFrom(context, clocks, failures);
  const expired = await ofNeighbour();

  failures.push(PASSING["a network error"]);
  clocks.wall += 15 * MINUTE;
  clocks.origin += 15 * MINUTE;
  assert.deepEqual([await takes(expired), tickets.state], [false, "unavailable"]);
  await clocks.pass(6_000);
  assert.deepEqual([await takes(await ofNeighbour()), tickets.state], [true, "sharing"]);
});

test("a title's folder is found wherever a playlist of any path lands, and nowhere else", () => {
  let seed = 1;
  const below = (limit) => (seed = (seed * 48271) % 2147483647) % limit;
  const names = ["a", "hd", "première", "a b", "50%", "x+y", "(1)", "index.m3u8"];
  const steps = (count) => Array.from({ length: count }, () => names[below(names.length)]);
  const escaped = (path) => path.map((name) => `${encodeURIComponent(name)}/`).join("");
  for (let tries = 0; tries < 500; tries++) {
    const path = steps(1 + below(3));
    const folder = `https://edge.test/${escaped(steps(below(3)))}${["", "titles/film/", "t/token/titles/film/"][below(3)]}`;
    const landed = `${folder}${escaped(path).slice(0, -1)}?from=/titles/other/`;

    assert.equal(folderAt("film", path.join("/"), landed), folder);
    assert.equal(pathIn(folder, landed), path.join("/"));
    assert.equal(folderAt("film", path.join("/"), `https://edge.test/titles/other/${escaped(path).slice(0, -1)}`), undefined);
    assert.equal(folderAt("film", path.join("/"), `https://edge.test/${escaped(path)}renamed.m3u8`), undefined);
  }
  assert.equal(folderAt("film", "edge.test/index.m3u8", "https://edge.test/index.m3u8"), undefined);
});
