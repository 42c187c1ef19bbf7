// A loopback server of ranges, which a test can make misbehave.
import { execFile } from "node:child_process";
import { once } from "node:events";
import { createReadStream, statSync } from "node:fs";
import { createServer } from "node:http";
import { Readable } from "node:stream";
import { CLI } from "./tools.ts";

/**
 * Serves bytes, or a file, under every path. `meddle(request, response, index)` answers in its stead by returning
 * true, or returns changes: `headers`, `ignoreRange`, `dropAfter` bytes, or the `most` bytes to give.
 */
export async function serve(after, content, meddle = () => undefined) {
  const site = { content, requests: [], sent: 0, url: "" };
  const server = createServer((request, response) => {
    site.requests.push(request);
    const plan = meddle(request, response, site.requests.length - 1) ?? {};
    if (plan === true) return;
    const { content } = site;
    const size = typeof content === "string" ? statSync(content).size : content.length;
    const [, first, last] = (!plan.ignoreRange && /^bytes=(\d+)-(\d+)$/.exec(request.headers.range)) || [];
    const start = Number(first ?? 0);
    if (first && start >= size) return void response.writeHead(416).end();
    const end = Math.min(size, Number(last ?? size) + 1, start + (plan.most ?? size));
    const headers = {
      etag: '"one"',
      "content-length": end - start,
      "content-range": first && `bytes ${start}-${end - 1}/${size}`,
      ...plan.headers,
    };
    response.writeHead(
      first ? 206 : 200,
      Object.fromEntries(Object.entries(headers).filter(([, it]) => it !== undefined)),
    );
    if (request.method === "HEAD") return void response.end();
    if (plan.dropAfter < end - start)
      return void response.write(content.subarray(start, start + plan.dropAfter), () =>
        response.socket?.end(),
      );
    site.sent += end - start;
    const body =
      typeof content === "string"
        ? createReadStream(content, { start, end: end - 1 })
        : Readable.from([content.subarray(start, end)]);
    body.pipe(response);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  after(() => {
    server.closeAllConnections();
    server.close();
  });
  site.url = `http://127.0.0.1:${server.address().port}`;
  return site;
}

/** Runs Node without blocking the servers of this process. */
export function nodeAsync(args, options = {}) {
  return new Promise((resolve) => {
    execFile(process.execPath, args, options, (error, stdout, stderr) =>
      resolve({ status: error?.code ?? 0, stdout, stderr }),
    );
  });
}

export const sciconvAsync = (args, options) => nodeAsync([CLI, ...args], options);
