// Tabs that can reach each other only through a TURN server.
import assert from "node:assert/strict";
import { test } from "node:test";
import { ORIGIN, buffered, eventually, play, publish, stats } from "./rig.js";

const onlyRelayed = (tab) => tab.addInitScript(() => {
  window.RTCPeerConnection = class extends RTCPeerConnection {
    constructor(configuration) {
      super({ ...configuration, iceTransportPolicy: "relay" });
    }
  };
});

test("relayed bytes count as the origin's, and no tab is told the secret", async () => {
  const title = await publish("SHOW");
  const options = { config: { maxBufferLength: 100 }, prepare: onlyRelayed };
  await buffered(await play(title, options), 59);
  const second = await play(title, options);
  await buffered(second, 59);

  const { bytesFromPeers, bytesFromOrigin, peers } = await stats(second);
  assert.ok(peers[0].bytesReceived > 0.5 * title.bytes, `${peers[0].bytesReceived} of ${title.bytes} through the relay`);
  assert.equal(bytesFromPeers, 0);
  assert.ok(bytesFromOrigin > 0.95 * title.bytes, `${bytesFromOrigin} from the origin`);
  assert.doesNotMatch(JSON.stringify(await second.evaluate(() => seen.connections)), /hush|transport=udp/);
  await eventually(async () => {
    const response = await fetch(`${ORIGIN}/api/v1/overview`, { headers: { Authorization: `Bearer ${process.env.TOKEN}` } });
    const { links, peerBytes } = await response.json();
    assert.deepEqual([links.filter(({ made }) => made > 0).map(({ transport }) => transport), peerBytes], [["turn"], 0]);
  });
});
