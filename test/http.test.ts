// URLs as input, against loopback servers.
import { readFileSync, truncateSync, writeFileSync } from "node:fs";
import { inspect } from "node:util";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { buildDataset, convert, open } from "../packages/convert/dist/index.js";
import { openSource, readBytes, withoutSecrets } from "../packages/model/dist/internal.js";
import { runInBrowserBuild } from "./support/browser.ts";
import { bytesAs } from "./support/faults.ts";
import { sciconvAsync, serve } from "./support/http.ts";
import { hasTools, python, sample, scratch } from "./support/tools.ts";

const NOISE = Buffer.from(Uint32Array.from({ length: 300_001 }, (_, index) => index * 2654435761).buffer);
const EVENTS = readFileSync(sample("events.fits"));
const SECRET = "hunter2";

async function readAll(url, http = {}) {
  const source = await openSource(url, { http });
  try {
    const parts = [
      await readBytes(source, 0, 100_000),
      await readBytes(source, 100_000, source.size - 100_000),
    ];
    return Buffer.concat(parts);
  } finally {
    await source.close();
  }
}

test.for(["events.fits", "events.fits.gz", "climate.nc", "forecast.nc", "radar.mdv", "datamap/radar.fitacf"])(
  "%s converts from a URL as it does from the disk",
  async (name, { onTestFinished }) => {
    const { url } = await serve(onTestFinished, sample(name));
    expect(await bytesAs(new URL(`${url}/file`), "cdf5")).toEqual(await bytesAs(sample(name), "cdf5"));
  },
);

test("any reads, made together, give the file's bytes", async ({ onTestFinished }) => {
  const { url } = await serve(onTestFinished, NOISE);
  const range = fc.tuple(fc.nat(NOISE.length), fc.oneof(fc.nat(9000), fc.nat(400_000)));
  const property = fc.asyncProperty(
    fc.array(fc.array(range, { maxLength: 6 }), { maxLength: 3 }),
    async (rounds) => {
      const source = await openSource(url);
      const check = async ([offset, length]) => {
        const expected = NOISE.subarray(offset, offset + length);
        expect(expected.equals(await readBytes(source, offset, expected.length))).toBe(true);
      };
      for (const ranges of rounds) await Promise.all(ranges.map(check));
      await source.close();
    },
  );
  await fc.assert(property, { seed: 10, numRuns: 20 });
});

test("neighbours share a request, blocks are kept, and a walk reads ahead", async ({ onTestFinished }) => {
  const { url, requests } = await serve(onTestFinished, NOISE);
  const source = await openSource(url);
  await Promise.all([500_000, 510_000, 505_000, 900_000].map((offset) => readBytes(source, offset, 10)));
  await readBytes(source, 505_100, 10);
  expect(requests.length).toBe(3);
  for (let offset = 0; offset < 490_000; offset += 2880) await readBytes(source, offset, 2880);
  expect(requests.length).toBeLessThan(12);
  await source.close();
});

describe("info and a small slice of 400 MB each fetch under 1%", () => {
  async function check(onTestFinished, path, slices) {
    const site = await serve(onTestFinished, path("large"));
    expect((await sciconvAsync(["info", site.url])).stdout).toContain("10000");
    expect(site.sent).toBeLessThan(4e5);
    site.sent = 0;
    const flags = slices.flatMap((slice) => ["--slice", slice]);
    const { status, stderr } = await sciconvAsync(["convert", site.url, path("part.nc"), ...flags]);
    expect(status).toBe(0);
    expect(site.sent).toBeLessThan(4e6);
    const part = await open(path("part.nc"));
    const values = await part.variables[0].read();
    await part.close();
    expect([values.length, values[0]]).toEqual([10_000, 7.5]);
    return stderr;
  }

  test("FITS", async ({ onTestFinished }) => {
    const path = scratch(onTestFinished);
    const cards = { SIMPLE: "T", BITPIX: -32, NAXIS: 2, NAXIS1: 10_000, NAXIS2: 10_000, DATASUM: "'1'" };
    const lines = Object.entries(cards).map(
      ([key, value]) => `${key.padEnd(8)}= ${String(value).padStart(20)}`,
    );
    const head = Buffer.alloc(2880 + 4 * 15_001);
    head.write(
      [...lines, "END"]
        .map((line) => line.padEnd(80))
        .join("")
        .padEnd(2880),
    );
    head.writeFloatBE(7.5, head.length - 4);
    writeFileSync(path("large"), head);
    truncateSync(path("large"), 2880 * (1 + Math.ceil(4e8 / 2880)));
    const file = await open(path("large"));
    const [y, x] = file.variables[0].dimensions.map(({ name }) => name);
    await file.close();
    const said = await check(onTestFinished, path, [`${y}=1:101`, `${x}=5000:5100`]);
    expect(said).toContain("the checksums of HDU 0 are not verified");
  });

  test.skipIf(!hasTools()).for(["NETCDF3_64BIT_OFFSET", "NETCDF4"])(
    "%s",
    async (format, { onTestFinished }) => {
      const path = scratch(onTestFinished);
      const script = `
with netCDF4.Dataset(args[0], "w", format=args[1]) as file:
    file.set_fill_off()
    for name in "yx": file.createDimension(name, 10000)
    grid = file.createVariable("grid", "f4", ("y", "x"))
    grid[7000, 5000] = 7.5
    grid[-1, -1] = 1`;
      python(script, path("large"), format);
      await check(onTestFinished, path, ["y=7000:7100", "x=5000:5100"]);
    },
  );
});

test("a few rows of a table with lists are fetched without the rest", async ({ onTestFinished }) => {
  const rows = 200_000;
  const offsets = Float64Array.from({ length: rows + 1 }, (_, index) => 2 * index);
  const values = Int32Array.from({ length: 2 * rows }, (_, index) => index);
  const table = buildDataset({ tables: { T: { columns: { list: { values: { offsets, values } } } } } });
  const site = await serve(onTestFinished, await bytesAs(table, "fits", { checksum: true }));
  const part = await open(
    await bytesAs(site.url, "fits", { slice: { row: { start: 90_000, stop: 90_002 } } }),
  );
  expect([...(await part.variable("T/list").read()).values]).toEqual([180_000, 180_001, 180_002, 180_003]);
  expect(site.sent).toBeLessThan(100_000);
});

describe.concurrent("survives", () => {
  const answer = (status, headers) => (response) => Boolean(response.writeHead(status, headers).end());
  test.for([
    ["503s", answer(503)],
    ["429s", answer(429)],
    ["connections dropped before the answer", (response) => Boolean(response.destroy())],
    ["connections dropped in the body", () => ({ dropAfter: 9999 })],
    ["a download that is dropped", () => ({ ignoreRange: true, dropAfter: 9999 })],
    ["ranges that are shorter than asked", () => ({ most: 5000 })],
  ])("%s", async ([, fault], { onTestFinished, expect }) => {
    const site = await serve(onTestFinished, NOISE, (_request, response, index) =>
      index % 2 === 0 ? fault(response) : undefined,
    );
    expect(NOISE.equals(await readAll(site.url))).toBe(true);
  });

  test("a drop by asking for only the rest", async ({ onTestFinished }) => {
    const site = await serve(onTestFinished, NOISE, () => ({ dropAfter: 500_000 }));
    expect(NOISE.equals(await readAll(site.url, { retries: 1 }))).toBe(true);
  });

  test("a silence", async ({ onTestFinished }) => {
    const site = await serve(onTestFinished, NOISE, (_request, _response, index) => index === 0 || undefined);
    expect(NOISE.equals(await readAll(site.url, { timeout: 0.3, retries: 9 }))).toBe(true);
  });

  test.for([
    ["ignores Range", () => ({ ignoreRange: true }), 1],
    ["gives no length either", () => ({ ignoreRange: true, headers: { "content-length": undefined } }), 1],
    ["stops giving ranges", (index) => ({ ignoreRange: index > 0 }), 3],
    ["hides Content-Range", () => ({ headers: { "content-range": undefined } }), 4],
    [
      "gives other ranges",
      (index) => (index > 0 ? { headers: { "content-range": `bytes 0-9/${NOISE.length}` } } : {}),
      3,
    ],
  ])("a server that %s", async ([, plan, count], { onTestFinished }) => {
    const site = await serve(onTestFinished, NOISE, (_request, _response, index) => plan(index));
    expect([NOISE.equals(await readAll(site.url)), site.requests.length]).toEqual([true, count]);
  });

  test("a server that encodes what it sends", async ({ onTestFinished }) => {
    const site = await serve(onTestFinished, gzipSync(NOISE), () => ({
      headers: { "content-encoding": "gzip" },
    }));
    expect(NOISE.equals(await readAll(site.url))).toBe(true);
  });

  test("one whose encoded ranges a browser will not take", async ({ onTestFinished }) => {
    const site = await serve(onTestFinished, gzipSync(EVENTS), () => ({
      headers: { "content-encoding": "gzip" },
    }));
    const chromiumFetch = async (url, init) => {
      const response = await fetch(url, init);
      if (response.status === 206) throw new TypeError("Failed to fetch");
      return response;
    };
    const program = `sciconv.open(url, { http: { retries: 1 } }).then((file) => file.variable("EVENTS/TIME").read({ count: [2] }))`;
    const web = { fetch: chromiumFetch, AbortController, Headers, setTimeout, clearTimeout, queueMicrotask };
    expect([...(await runInBrowserBuild(program, { ...web, url: site.url }))]).toEqual([1000, 1000.25]);
  });

  test("Retry-After, by waiting at least that long", async ({ onTestFinished }) => {
    const times = [];
    const site = await serve(onTestFinished, EVENTS, (_request, response) =>
      times.push(Date.now()) === 1 ? answer(503, { "retry-after": "1" })(response) : undefined,
    );
    await (await open(site.url)).close();
    expect(times[1] - times[0]).toBeGreaterThanOrEqual(1000);
  });

  test.for([
    [503, {}, /status 503, in 2 tries/, 2],
    [503, { "retry-after": new Date(Date.now() + 7.2e6).toUTCString() }, /asks for a wait of 7\d\d\d s/, 1],
    [404, {}, /status 404 \(no such file\)/, 1],
    [302, { location: "/again" }, /redirects more than 10 times/, 11],
    [302, { location: "file:///data.fits" }, /not an HTTP address/, 1],
  ])("but not status %d for ever", async ([status, headers, message, count], { onTestFinished }) => {
    const site = await serve(onTestFinished, NOISE, (_request, response) =>
      answer(status, headers)(response),
    );
    await expect(open(site.url, { http: { retries: 1 } })).rejects.toThrow(message);
    expect(site.requests.length).toBe(count);
  });
});

test.for([
  ["ETag", (index) => ({ headers: { etag: `"${index}"` } })],
  ["ETag", (index) => ({ headers: { etag: `"${index}"` }, ignoreRange: index > 0 })],
  [
    "Last-Modified",
    (index) => ({ headers: { etag: undefined, "last-modified": new Date(1e3 * index).toUTCString() } }),
  ],
  ["size", (index) => ({ headers: index > 0 ? { "content-range": "bytes 65536-102399/9999999" } : {} })],
])("a file whose %s changes midway is an error", async ([what, plan], { onTestFinished }) => {
  const site = await serve(onTestFinished, NOISE, (_request, _response, index) => plan(index));
  await expect(readAll(site.url)).rejects.toThrow(
    `changed on the server while it was being read (its ${what}`,
  );
});

test("an empty file is said to be empty", async ({ onTestFinished }) => {
  await expect(open((await serve(onTestFinished, Buffer.alloc(0))).url)).rejects.toThrow("the file is empty");
});

test("an abort ends the wait for a silent server", async ({ onTestFinished }) => {
  const control = new AbortController();
  const site = await serve(onTestFinished, NOISE, () => control.abort("enough") ?? true);
  await expect(open(site.url, { signal: control.signal, http: { timeout: 1e4 } })).rejects.toBe("enough");
});

describe("credentials", () => {
  const headers = { "X-Key": SECRET };
  const redirecting = (to) => (request, response) =>
    request.url === "/moved" ? Boolean(response.writeHead(302, { location: to() }).end()) : undefined;
  const seen = ({ requests }) => requests.map(({ headers }) => [headers["x-key"], headers.authorization]);

  test("follow a redirect within their origin, and none beyond it", async ({ onTestFinished }) => {
    const other = await serve(onTestFinished, NOISE);
    let target = "/here";
    const home = await serve(
      onTestFinished,
      NOISE,
      redirecting(() => target),
    );
    const url = `${home.url.replace("//", "//me:p%40ss@")}/moved`;
    await readAll(url, { headers });
    target = other.url;
    await readAll(url, { headers });
    expect(seen(home)).toEqual(Array(5).fill([SECRET, `Basic ${btoa("me:p@ss")}`]));
    expect(seen(other)).toEqual(Array(3).fill([undefined, undefined]));
  });

  test("in a signed address that expires are fetched again", async ({ onTestFinished }) => {
    const [used, next] = [new Set(), redirecting(() => `/signed?${used.size}`)];
    const site = await serve(onTestFinished, NOISE, (request, response) => {
      if (used.has(request.url)) return Boolean(response.writeHead(403).end());
      return next(request, response) ?? void used.add(request.url);
    });
    expect(NOISE.equals(await readAll(`${site.url}/moved`))).toBe(true);
  });

  test("stay with their origin in the browser build, where a redirect is opaque", async ({
    onTestFinished,
  }) => {
    const other = await serve(onTestFinished, EVENTS);
    const home = await serve(
      onTestFinished,
      EVENTS,
      redirecting(() => other.url),
    );
    const browserFetch = async (url, init) => {
      const response = await fetch(url, init);
      return response.status === 302 ? { type: "opaqueredirect" } : response;
    };
    const program = `sciconv.open(url, { http: { headers } }).then((file) => file.variable("EVENTS/TIME").read({ count: [2] }))`;
    const web = { fetch: browserFetch, AbortController, Headers, setTimeout, clearTimeout, queueMicrotask };
    const values = await runInBrowserBuild(program, { ...web, url: `${home.url}/moved`, headers });
    expect([[...values], seen(home)[0][0], seen(other)]).toEqual([
      [1000, 1000.25],
      SECRET,
      [[undefined, undefined]],
    ]);
  });

  test("reach no message, report or output of the command", async ({ onTestFinished }) => {
    const path = scratch(onTestFinished);
    const site = await serve(onTestFinished, EVENTS, (request, response) =>
      request.headers["x-key"] === SECRET ? undefined : Boolean(response.writeHead(401, SECRET).end(SECRET)),
    );
    const url = `${site.url.replace("//", `//me:${SECRET}@`)}/events.fits?token=${SECRET}`;
    writeFileSync(path("headers"), `\ufeff# mine\r\nX-Key: ${SECRET}\r\n`, "utf16le");
    const key = ["--header", `@${path("headers")}`];
    const commands = [
      [0, "info", url, "--json", ...key],
      [0, "validate", url, "--json", "--header", `x-key:${SECRET}`],
      [0, "convert", url, path("out.nc"), "--report", "-", ...key],
      [1, "info", url, "--debug"],
      [0, "diff", url, sample("events.fits"), "--json", ...key],
      [2, "info", url, "--header", SECRET, "--debug"],
      [2, "info", url, "--header", "@/dev/null"],
      [2, url],
    ];
    const results = await Promise.all(commands.map(([, ...args]) => sciconvAsync(args)));
    expect(results.map(({ status }) => status)).toEqual(commands.map(([status]) => status));
    expect(results[3].stderr).toContain(`${site.url}/events.fits: the server answers with status 401`);
    expect(JSON.stringify(results) + readFileSync(path("out.nc"), "latin1")).not.toContain(SECRET);
  });

  test("reach no error of the library", async () => {
    const failures = [
      open(`http://me:${SECRET}#@127.0.0.1/a`),
      open(`ftp://me:${SECRET}@127.0.0.1/a`),
      open("http://127.0.0.1:1/a", { http: { headers: { key: `${SECRET}\n1` } } }),
      convert(EVENTS, `https://127.0.0.1/out.nc?${SECRET}`, { to: "cdf5" }),
    ];
    for (const { reason } of await Promise.allSettled(failures)) {
      expect(reason.code).toMatch(/usage|unsupported/);
      expect(inspect(reason)).not.toContain(SECRET);
    }
  });

  test.for([
    ["https://me:a@b@host/x?k=1#f", "https://host/x"],
    ["https://me:a/b@host/x", "https://host/x"],
    ["https://host/pkg@1/x?mail=a@b", "https://host/pkg@1/x"],
    ["https://host:8443/pkg@1/x?mail=a@b", "https://host:8443/pkg@1/x"],
    ["https://[::1]:8443/pkg@1/x", "https://[::1]:8443/pkg@1/x"],
    ["redis://:pass@host:6379/2", "redis://host:6379/2"],
    ["data/what?.fits", "data/what?.fits"],
  ])("are cut from %s", ([url, shown]) => expect(withoutSecrets(url)).toBe(shown));
});
