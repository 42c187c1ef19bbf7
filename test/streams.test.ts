// Node and web streams as input and output.
import { createReadStream, createWriteStream, readFileSync, writeFileSync } from "node:fs";
import { PassThrough, Readable, Writable } from "node:stream";
import { expect, test } from "vitest";
import { convert, open, validate } from "../packages/convert/dist/index.js";
import { openFits, writeFits } from "../packages/fits/dist/index.js";
import { runInBrowserBuild } from "./support/browser.ts";
import { bytesAs, grid } from "./support/faults.ts";
import { sample, scratch } from "./support/tools.ts";

const EVENTS = readFileSync(sample("events.fits"));

async function* reusingOneBuffer() {
  const buffer = Buffer.alloc(7);
  for (let at = 0; at < EVENTS.length; at += 7) yield buffer.subarray(0, EVENTS.copy(buffer, 0, at));
}

test.for([
  ["a Node stream of gzip", () => createReadStream(sample("events.fits.gz"))],
  ["a web stream", () => new Blob([EVENTS]).stream()],
  ["a generator", reusingOneBuffer],
])("%s is an input", async ([, stream]) => {
  expect(await bytesAs(stream(), "cdf5")).toEqual(await bytesAs(EVENTS, "cdf5"));
  expect((await validate(stream())).valid).toBe(true);
});

test.for(["cdf5", "hdf5"])("Node and web streams get %s, and are ended", async (to, { onTestFinished }) => {
  const path = scratch(onTestFinished);
  const [dataset, file, web] = [grid(9), createWriteStream(path("out")), new TransformStream()];
  await convert(dataset, file, { to });
  const [read] = await Promise.all([
    new Response(web.readable).arrayBuffer(),
    convert(dataset, web.writable, { to }),
  ]);
  const expected = await bytesAs(dataset, to);
  expect([
    file.writableFinished,
    expected.equals(readFileSync(path("out"))),
    expected.equals(Buffer.from(read)),
  ]).toEqual([true, true, true]);
});

test("a format's own reader and writer take streams", async () => {
  const [file, output] = [await openFits(Readable.from([EVENTS])), new PassThrough()];
  const [chunks] = await Promise.all([output.toArray(), writeFits(file, output)]);
  await file.close();
  expect(Buffer.concat(chunks)).toEqual(EVENTS);
});

test("the browser build converts between web streams", async () => {
  const { readable, writable } = new TransformStream();
  const globals = { input: new Blob([EVENTS]).stream(), writable };
  const [read] = await Promise.all([
    new Response(
      readable.pipeThrough(new TransformStream({ transform: (it, out) => out.enqueue(Buffer.from(it)) })),
    ).arrayBuffer(),
    runInBrowserBuild('sciconv.convert(input, writable, { to: "fits" })', globals),
  ]);
  expect(Buffer.from(read)).toEqual(EVENTS);
});

test("a failed conversion leaves the stream untouched", async () => {
  const output = new PassThrough();
  await expect(convert(sample("columns.fits"), output, { to: "cdf1" })).rejects.toThrow("int64");
  expect([output.readableLength, output.writable]).toEqual([0, true]);
});

test("a stream's failure is an error that names it", async ({ onTestFinished }) => {
  const path = scratch(onTestFinished);
  const failure = (file, pattern) => ({ code: "io", file, reason: expect.stringMatching(pattern) });
  await expect(open(createReadStream(path("none")))).rejects.toMatchObject(
    failure(path("none"), /read: ENOENT/),
  );
  await expect(
    convert(sample("events.fits"), createWriteStream(path("no/x")), { to: "fits" }),
  ).rejects.toMatchObject(failure(path("no/x"), /write: ENOENT/));
  const closing = new Writable({ write: () => closing.destroy() });
  await expect(convert(EVENTS, closing, { to: "fits" })).rejects.toMatchObject(
    failure("(stream)", /closed before/),
  );
  await expect(open(Readable.from(["SIMPLE"]))).rejects.toThrow("must give bytes");
});

test("the file behind a stream is not replaced", async ({ onTestFinished }) => {
  const file = scratch(onTestFinished)("in.fits");
  writeFileSync(file, EVENTS);
  await expect(convert(createReadStream(file), file, { force: true })).rejects.toThrow(
    "the output is the input",
  );
});

test("an abort ends the wait for a stream, and destroys it", async () => {
  for (const side of ["input", "output"]) {
    const control = new AbortController();
    const stall = () => control.abort("enough");
    const stream = side === "input" ? new Readable({ read: stall }) : new Writable({ write: stall });
    const [input, output] = side === "input" ? [stream, new PassThrough()] : [EVENTS, stream];
    await expect(convert(input, output, { to: "fits", signal: control.signal })).rejects.toBe("enough");
    expect(stream.destroyed).toBe(true);
  }
});
