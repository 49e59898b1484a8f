// Reverse proxies and CDN hosts in front of the origin, each on a port of its own.
import { createServer, request as forward } from "node:http";
import { connect } from "node:net";
import { pipeline } from "node:stream";

const origin = new URL(process.env.ORIGIN);

/**
 * Starts a host, and gives its address and a log of its answers. `route` gets each request. It returns the target to
 * ask of the origin, or a `status` and `headers` to answer with. `amend` gives headers to set on every answer.
 */
export async function proxy(route, amend = () => ({})) {
  const log = [];
  const server = createServer((request, response) => {
    const begin = (status, headers) => {
      log.push(`${status} ${request.method} ${request.url}`);
      return response.writeHead(status, { ...headers, ...amend(request) });
    };
    const way = route(request);
    if (typeof way !== "string") {
      begin(way.status, { "access-control-allow-origin": "*", ...way.headers }).end();
      return;
    }
    const onward = forward(origin, { path: way, method: request.method, headers: request.headers, agent: false }, (answer) =>
      pipeline(answer, begin(answer.statusCode, answer.headers), () => {}));
    request.pipe(onward.on("error", () => response.destroy()));
  });
  server.on("upgrade", (request, socket) => {
    const way = route(request);
    if (typeof way !== "string") {
      socket.on("error", () => {}).end(`HTTP/1.1 ${way.status} No\r\n\r\n`);
      return;
    }
    const onward = connect(origin.port, origin.hostname);
    const headers = Object.entries(request.headers).map(([name, value]) => `${name}: ${value}\r\n`);
    log.push(`101 GET ${request.url}`);
    onward.write(`GET ${way} HTTP/1.1\r\n${headers.join("")}\r\n`);
    pipeline(socket, onward, socket, () => {});
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  server.unref();
  return { url: `http://127.0.0.1:${server.address().port}`, log };
}

/** A route that serves `to` on the origin under `from`, and nothing else. */
export function under(from, to = "") {
  return ({ url }) => (url.startsWith(`${from}/`) ? to + url.slice(from.length) : { status: 404 });
}

export function redirect(location) {
  return { status: 302, headers: { location } };
}
