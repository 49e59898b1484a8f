// What tabs and plain players tell the origin, and the console that shows it.
import assert from "node:assert/strict";
import { test } from "node:test";
import { CURRENT_HLS, ORIGIN, assertSmooth, buffered, eventually, letTimePass, open, play, played, publish, until } from "./rig.js";
import { serve } from "./site.js";

const { TOKEN } = process.env;

/** The title's stored viewings, the newest first, once they are as wanted. */
function viewings(title, areAsWanted) {
  return eventually(async () => {
    const response = await fetch(`${ORIGIN}/api/v1/viewings?title=${title.id}`, { headers: { Authorization: `Bearer ${TOKEN}` } });
    const found = (await response.json()).viewings;
    assert.ok(areAsWanted(found), JSON.stringify(found));
    return found;
  });
}

test("the link opens the console, which shows an audience of tabs and loads nothing from elsewhere", async () => {
  const title = await publish("SHOW");
  await buffered(await open(title.watch), 20);
  const second = await open(title.watch);
  const asked = [];
  const page = await open(`${ORIGIN}/#token=${TOKEN}`, {
    prepare: (tab) => {
      tab.on("request", (request) => asked.push(request.url()));
      tab.on("console", (message) => message.type() === "error" && asked.push(message.text()));
    },
  });
  const row = page.getByRole("row", { name: title.id });

  await row.filter({ hasText: /^\S+?22.* MB.* MB[1-9]\d%/ }).waitFor({ timeout: 40_000 });

  assert.equal(page.url(), `${ORIGIN}/`);
  assert.deepEqual(asked.filter((url) => !url.startsWith(`${ORIGIN}/`) || url.includes(TOKEN)), []);
  assert.match(await page.textContent("#offload"), /^\d+%$/);
  assert.match(await page.textContent("#startup"), /^\d+\.\d\d s$/);
  assert.equal(await page.locator("canvas").count(), 2);
  assert.equal(await row.getByRole("link", { name: "Watch" }).evaluate((link) => link.href), title.watch);

  await assertSmooth(second);
  await second.goto("about:blank");
  await row.filter({ hasText: /^\S+?11\d/ }).waitFor({ timeout: 20_000 });
  const [newest] = await viewings(title, (found) => found.length === 2 && found[0].peerBytes > 1e6);
  assert.deepEqual([newest.kind, newest.mode, newest.estimatedPeers, newest.stalls], ["tab", "small", 2, 0]);
  assert.ok(newest.startupSeconds > 0 && newest.watchedSeconds > 2 && newest.continuity === 1, JSON.stringify(newest));

  const download = page.waitForEvent("download");
  await page.getByRole("button", { name: "Export viewings" }).click();
  assert.ok(Buffer.concat(await (await (await download).createReadStream()).toArray()).includes(newest.id));
});

test("without the token the console shows nothing, and it says when the server is away", async () => {
  const page = await open(`${ORIGIN}/`);
  const signIn = async (token) => {
    await page.getByLabel("Admin token").fill(token);
    await page.keyboard.press("Enter");
  };

  await signIn("wröng");
  await page.getByText("That is not this server's admin token.").waitFor();
  assert.equal(await page.locator("main").isVisible(), false);

  await signIn(TOKEN);
  await page.getByText("Viewers now").waitFor();
  await page.reload();
  await page.getByText("Viewers now").waitFor();
  await page.context().setOffline(true);
  await page.getByText("The server does not answer").waitFor();
  await page.context().setOffline(false);
  await page.getByRole("alert").waitFor({ state: "hidden" });

  await page.getByRole("button", { name: "Sign out" }).click();
  await page.reload();
  assert.deepEqual([await page.getByLabel("Admin token").isVisible(), await page.locator("main").isVisible()], [true, false]);
});

test("a stall is reported by a tab and by a plain player's CMCD, and a page can keep its tab silent", async () => {
  const title = await publish("SHOW");
  const holdThirdSegment = (tab) => tab.route(({ pathname }) => pathname.endsWith("index2.ts"), async (route) => {
    await until(tab, () => seen.stalls.length > 0);
    await letTimePass(1_000);
    await route.continue();
  });
  // hls.js tells of a stall only once a multivariant playlist has named the codecs.
  const withCodecs = (tab) => tab.route(({ pathname }) => pathname === "/codecs.m3u8", (route) =>
    route.fulfill({ body: `#EXTM3U\n#EXT-X-STREAM-INF:BANDWIDTH=1000000,CODECS="avc1.42c01e,mp4a.40.2"\n${title.url}\n` }));
  const plain = (cmcd) => serve(`<video muted autoplay></video><script src="${CURRENT_HLS}"></script><script>
    const hls = new Hls({ cmcd: ${JSON.stringify(cmcd)} });
    hls.loadSource("/codecs.m3u8");
    hls.attachMedia(document.querySelector("video"));</script>`);

  const tabs = await Promise.all([
    play(title, { attach: { sharing: false }, prepare: holdThirdSegment }),
    open(plain({ sessionId: "by-query" }), { prepare: (tab) => Promise.all([withCodecs(tab), holdThirdSegment(tab)]) }),
    open(plain({ sessionId: "by-headers", useHeaders: true }), { prepare: withCodecs }),
    play(title, { attach: { sharing: false, reports: false } }),
  ]);
  await Promise.all(tabs.map((tab) => played(tab, 5)));

  const found = await viewings(title, (all) => all.filter(({ stalls }) => stalls === 1).length === 2);
  assert.deepEqual(found.map(({ session, kind, stalls }) => `${session ?? kind} ${stalls}`).sort(), ["by-headers 0", "by-query 1", "tab 1"]);
  assert.ok(found.every(({ startupSeconds, originBytes }) => startupSeconds > 0 && originBytes > 500_000), JSON.stringify(found));
  assert.ok(found.find(({ kind }) => kind === "tab").stallSeconds > 0.5, JSON.stringify(found));
});
