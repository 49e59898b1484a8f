// Plays a title in six tabs, through a proxy that counts all that the origin sends: tabs.js PLAYER ORIGIN TITLE GAP
import { connect, createServer } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { launch, mediaLoaderPage, newTab } from "../../system-tests/src/test/browser/chromium.js";
import { serve } from "../../system-tests/src/test/browser/site.js";
import { watch } from "./viewing.js";

const TABS = 6;
const LONGEST_SECONDS = 120;

const [player, origin, title, gapSeconds] = process.argv.slice(2);

let bytes = 0;
const proxy = createServer({ noDelay: true }, (viewer) => {
  const server = connect({ port: new URL(origin).port, host: "127.0.0.1", noDelay: true });
  server.on("data", (data) => (bytes += data.length));
  viewer.pipe(server).pipe(viewer);
  server.on("error", () => viewer.destroy());
  viewer.on("error", () => server.destroy());
});
await new Promise((resolve) => proxy.listen(0, "127.0.0.1", resolve));
const host = `127.0.0.1:${proxy.address().port}`;

const page =
  player === "headwater"
    ? `http://${host}/watch/${title}`
    : serve(mediaLoaderPage(`http://${host}/titles/${title}/index.m3u8`, `ws://${host}/announce`));

const browser = await launch();
try {
  const tabs = [];
  while (tabs.length < TABS) {
    tabs.push(await newTab(browser));
    await tabs.at(-1).addInitScript(watch, LONGEST_SECONDS);
  }
  const viewings = await Promise.all(tabs.map(async (tab, number) => {
    await sleep(1000 * gapSeconds * number);
    await tab.goto(page, { waitUntil: "commit" });
    return tab.evaluate(() => window.viewing);
  }));
  console.log(JSON.stringify({ bytes, viewings }));
} finally {
  await browser.close();
  proxy.close();
}
