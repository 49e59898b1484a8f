// Other people's clients on our tracker.
import assert from "node:assert/strict";
import { test } from "node:test";
import { build } from "esbuild";
import { mediaLoaderPage } from "./chromium.js";
import { ORIGIN, buffered, open, play, publish, until } from "./rig.js";
import { ROOT, serve } from "./site.js";

const TRACKER = `${ORIGIN.replace("http", "ws")}/announce`;

const bundle = await build({
  stdin: { contents: 'import Client from "bittorrent-tracker/client"; window.Client = Client;', resolveDir: ROOT },
  bundle: true,
  write: false,
  define: { global: "globalThis" },
  banner: { js: "var process = { browser: true, env: {}, nextTick: (task, ...values) => queueMicrotask(() => task(...values)) };" },
});
const clientPage = serve(`<script src="${serve(bundle.outputFiles[0].text, "js")}"></script>`);

/** A bittorrent-tracker client that greets each peer with its own id, after an opening if it has one, and notes what it hears. */
async function trackerClient(infoHash, idByte, opening = []) {
  const tab = await open(clientPage);
  await tab.evaluate(([announce, infoHash, idByte, opening]) => {
    const peerId = new Uint8Array(20).fill(idByte);
    window.heard = { updates: [], scrapes: [], warnings: [], greetings: [] };
    window.client = new Client({ announce, infoHash, peerId, rtcConfig: { iceServers: [] } });
    client.on("update", ({ incomplete }) => heard.updates.push(incomplete));
    client.on("scrape", ({ incomplete }) => heard.scrapes.push(incomplete));
    client.on("warning", ({ message }) => heard.warnings.push(message));
    client.on("peer", (peer) => {
      peer.on("error", () => {});
      peer.on("data", (data) => heard.greetings.push({ from: peer.id, data: [...data] }));
      peer.on("connect", () => peer.send(Uint8Array.of(...opening, ...peerId)));
    });
    client.start({ numwant: 1 });
  }, [[TRACKER], infoHash, idByte, opening]);
  await until(tab, () => heard.updates.length > 0);
  return tab;
}

test("two bittorrent-tracker clients find each other, connect, scrape and leave", async () => {
  const { infoHash } = await publish("MP4");
  const first = await trackerClient(infoHash, 0xff);
  const second = await trackerClient(infoHash, 0x00);
  await Promise.all([first, second].map((tab) => until(tab, () => heard.greetings.length > 0)));

  assert.deepEqual(await second.evaluate(() => heard), {
    updates: [2],
    scrapes: [],
    warnings: [],
    greetings: [{ from: "ff".repeat(20), data: Array(20).fill(0xff) }],
  });
  await second.evaluate(() => client.stop());
  await until(second, () => heard.updates.length === 2);
  await first.evaluate(() => client.scrape());
  await until(first, () => heard.scrapes.length > 0);
  assert.deepEqual(await first.evaluate(() => heard.scrapes), [1]);
});

test("a tab answers a stock client's offer, and its BitTorrent handshake", async () => {
  const title = await publish("SHOW");
  const tab = await play(title);
  await until(tab, () => peer.state === "sharing");

  const opening = [...Buffer.from("\x13BitTorrent protocol"), ...Buffer.alloc(8), ...Buffer.from(title.infoHash, "hex")];
  const stock = await trackerClient(title.infoHash, 0x80, opening);
  await until(stock, () => heard.greetings.length > 0);

  const handshake = Buffer.from(await stock.evaluate(() => heard.greetings[0].data));
  assert.equal(handshake.toString("latin1", 0, 20), "\x13BitTorrent protocol");
  assert.equal(handshake.toString("hex", 28, 48), title.infoHash);
});

test("stock p2p-media-loader trades segments through the tracker", async () => {
  const title = await publish("SHOW");
  const page = serve(mediaLoaderPage(title.url, TRACKER));
  await buffered(await open(page), 10);

  const second = await open(page);
  await until(second, () => window.bytes?.p2p > 200_000);

  assert.match(await (await fetch(`${ORIGIN}/metrics`)).text(), /^headwater_tracker_foreign_peers 2\.0$/m);
});

test("a bad message is told its fault, and one past the limit ends its connection", async () => {
  const tab = await open(serve("<p>"));

  const heard = await tab.evaluate((url) => new Promise((resolve) => {
    const socket = new WebSocket(url);
    const messages = [];
    socket.onopen = () => socket.send("{");
    socket.onmessage = ({ data }) => messages.push(data) && socket.send(" ".repeat(129 << 10));
    socket.onclose = () => resolve(messages);
  }), TRACKER);

  assert.deepEqual(heard, ['{"failure reason":"the message is not JSON"}']);
});
