// A tab whose origin is short of bandwidth. AdmissionIT gives the origin a limit below the title's bit rate.
import assert from "node:assert/strict";
import { test } from "node:test";
import { open, played, publish, until } from "./rig.js";

test("the watch page shows the wait, plays nothing during it, and does not stall after it", async () => {
  const tab = await open((await publish("SHOW")).watch);

  await until(tab, () => document.querySelector("#wait progress").value > 0.3);
  assert.ok(await tab.locator("#wait").isVisible());
  assert.equal(await tab.evaluate(() => document.querySelector("video").buffered.length), 0);

  await played(tab, 12);
  assert.ok(await tab.locator("#wait").isHidden());
  assert.deepEqual(await tab.evaluate(() => seen.stalls), []);
});
