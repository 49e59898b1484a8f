// A Chromium tab in one home: home_tab.js PLAYER ORIGIN TITLE. It takes the same cues as home_player.py.
import { once } from "node:events";
import { launch, mediaLoaderPage } from "../../system-tests/src/test/browser/chromium.js";
import { serve } from "../../system-tests/src/test/browser/site.js";
import { watch } from "./viewing.js";

const LONGEST_SECONDS = 240;

const [player, origin, title] = process.argv.slice(2);
const { host, hostname } = new URL(origin);
const page =
  player === "tabs"
    ? `${origin}/watch/${title}`
    : serve(mediaLoaderPage(`${origin}/titles/${title}/index.m3u8`, `wss://${host}/announce`, [{ urls: `stun:${host}` }]));

// The certificate is the benchmark's own.
const browser = await launch({ host: hostname, args: ["--ignore-certificate-errors"] });
try {
  const tab = await browser.newPage({ viewport: { width: 320, height: 180 } });
  await tab.addInitScript(watch, LONGEST_SECONDS);
  // Drawing five videos without a GPU would leave no processor time for anything else.
  // Chromium pauses a hidden video that only its `autoplay` attribute has started.
  await tab.addInitScript(() => {
    addEventListener("loadedmetadata", ({ target }) => target.play(), true);
    addEventListener("playing", () => (document.documentElement.hidden = true), true);
  });
  console.log();
  await once(process.stdin, "data");
  await tab.goto(page, { waitUntil: "commit" });
  console.log(JSON.stringify(await tab.evaluate(() => window.viewing)));
  await once(process.stdin, "end");
} finally {
  await browser.close();
}
