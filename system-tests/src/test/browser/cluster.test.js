// ClusterIT starts two proxies, each of which leads to its own server and tracker, and a CDN in front of both.
import assert from "node:assert/strict";
import { test } from "node:test";
import { ORIGIN, buffered, play, publish, stats, until } from "./rig.js";

const { OTHER_ORIGIN, CDN } = process.env;

test("tabs on different trackers find each other, and the first gets its pieces from the CDN", async () => {
  const title = await publish("SHOW");
  const config = { maxBufferLength: 100 };
  const fromCdn = [];
  const watchCdn = (tab) => tab.on("response", (response) => response.url().startsWith(CDN) && fromCdn.push(response.status()));
  const first = await play(title, { config, prepare: watchCdn });
  await buffered(first, 59);

  const second = await play({ url: title.url.replace(ORIGIN, OTHER_ORIGIN) }, { config });
  await until(second, (least) => peer.stats().bytesFromPeers > least, title.bytes / 2);

  assert.equal((await stats(second)).peers.length, 1);
  assert.deepEqual([...new Set(fromCdn)], [200]);
});
