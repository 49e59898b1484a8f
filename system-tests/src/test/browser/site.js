// A provider's web site, which is another origin than Headwater's. It also serves the project's node_modules.
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../../../../", import.meta.url));

const files = new Map();
const site = createServer(async (request, response) => {
  const path = new URL(request.url, "http://site").pathname;
  const body = path.startsWith("/node_modules/") ? await readFile(ROOT + path).catch(() => "") : files.get(path);
  response.writeHead(body ? 200 : 404, { "Content-Type": path.endsWith(".js") ? "text/javascript" : "text/html" }).end(body);
});
await new Promise((resolve) => site.listen(0, "127.0.0.1", resolve));
site.unref();

/** Puts a file on the site, and gives its address. */
export function serve(body, extension = "html") {
  const path = `/file-${files.size}.${extension}`;
  files.set(path, body);
  return `http://127.0.0.1:${site.address().port}${path}`;
}
