// The watch page.
import assert from "node:assert/strict";
import { test } from "node:test";
import { ORIGIN, buffered, open, played, publish, until } from "./rig.js";

const video = (tab, property) => tab.$eval("video", (element, name) => element[name], property);

test("the panel shows a second viewer's savings, and nothing comes from a third party", async () => {
  const title = await publish("SHOW");
  await buffered(await open(title.watch), 28);
  const asked = [];
  const tab = await open(title.watch, {
    prepare: (tab) => {
      tab.on("request", (request) => asked.push(request.url()));
      tab.on("websocket", (socket) => asked.push(socket.url().replace("ws:", "http:")));
      tab.on("console", (message) => message.type() === "error" && asked.push(message.text()));
    },
  });
  await until(tab, () => /MB/.test(document.getElementById("saved").textContent));

  assert.deepEqual(asked.filter((url) => !url.replace("blob:", "").startsWith(`${ORIGIN}/`) && !url.startsWith("data:")), []);
  assert.equal(await tab.locator("video").count(), 1);
  assert.equal(await tab.locator("#peers tbody tr").count(), 1);
  assert.equal(await tab.textContent("#mode"), "Small network");
  assert.match(await tab.getAttribute("#maps canvas", "aria-label"), /[1-9]\d+ came from peers and [1-9]\d* from the origin/);
});

test("the keyboard reaches playback, quality and the switch, and the choice is remembered", async () => {
  const tab = await open((await publish("LADDER")).watch);
  const focused = () => tab.evaluate(() => document.activeElement.id);
  await played(tab, 0.2);

  for (const key of ["Space", "ArrowRight", "m"]) {
    await tab.keyboard.press(key);
  }
  assert.deepEqual([await video(tab, "paused"), await video(tab, "muted")], [true, true]);
  assert.ok((await video(tab, "currentTime")) > 5);

  for (let presses = 0; presses < 12 && (await focused()) !== "quality"; presses++) {
    await tab.keyboard.press("Tab");
  }
  assert.match((await tab.locator("#quality option").allTextContents()).join("|"), /^Auto.*\|90p · 1\.\d Mbit\/s\|90p · \d+ kbit\/s$/);
  const lowRendition = tab.waitForResponse(/low-\d+\.m4s/);
  await tab.keyboard.press("Tab");
  assert.equal(await focused(), "sharing");
  await tab.keyboard.press("Space");
  assert.match(await tab.textContent("#state"), /^Off/);
  await tab.keyboard.press("Shift+Tab");
  await tab.keyboard.press("End");
  await lowRendition;

  await tab.reload();
  await played(tab, 0.1);
  assert.deepEqual([await tab.isChecked("#sharing"), await tab.evaluate(() => seen.sockets)], [false, 0]);
});

test("on a phone, it asks first if the operator says so, and nothing is wider than the screen", async () => {
  const tab = await open((await publish("LADDER")).watch, {
    viewport: { width: 320, height: 640 },
    isMobile: true,
    hasTouch: true,
    prepare: (tab) => tab.addInitScript(() => document.addEventListener("readystatechange", () => (document.body.dataset.sharing = "ask"))),
  });
  await played(tab, 0.1);
  assert.equal(await tab.evaluate(() => seen.sockets), 0);

  await tab.tap("#agree");
  await until(tab, () => document.querySelector("#maps canvas"));

  assert.equal(await tab.evaluate(() => document.documentElement.scrollWidth), 320);
  assert.deepEqual([await tab.isChecked("#sharing"), await tab.isVisible("#consent")], [true, false]);
});

for (const media of ["MP4", "DASH"]) {
  test(`${media} plays from the origin, and the page says so`, async () => {
    const tab = await open((await publish(media)).watch);
    await played(tab, 0.3);
    await tab.hover("video");

    assert.equal(await tab.textContent("#state"), "This title is not HLS, so it plays from the origin.");
    assert.deepEqual([await tab.locator("video").count(), await video(tab, "controls")], [1, true]);
  });
}

test("a title that cannot be played says why", async () => {
  const tab = await open((await publish("SHOW")).watch, { prepare: (tab) => tab.route(/m3u8/, (route) => route.fulfill({ status: 404 })) });

  assert.match(await tab.textContent("#fault:visible"), /cannot be played here: .*404/);
});

test("an unknown title is a 404, and a slash at the end is forgiven", async () => {
  const title = await publish("MP4");

  assert.equal((await fetch(`${ORIGIN}/watch/absent`)).status, 404);
  assert.equal((await fetch(`${title.watch}/`)).url, title.watch);
});
