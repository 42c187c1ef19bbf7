import { expect, test } from "vitest";
import { sample } from "../../../test/support/tools.ts";
import { buildDataset, convert, MemorySink, open, registerFormat, validate } from "../dist/index.js";

/** "RAW", a count, and that many bytes. */
const raw = registerFormat({
  name: "raw",
  extensions: [".raw"],
  identify: (head) => Buffer.from(head).toString().startsWith("RAW"),
  async read(source) {
    const count = new Uint8Array(1);
    await source.read(3, count);
    const values = new Uint8Array(count[0]);
    await source.read(4, values);
    return buildDataset({ variables: { values } });
  },
  async write(dataset, sink) {
    const values = (await dataset.variables[0]?.read()) ?? [];
    await sink.write(0, Buffer.from([...Buffer.from("RAW"), values.length, ...values]));
  },
});
const FILE = Buffer.from("RAW\x02\x07\x09");

test("a registered format goes to one of ours and back", async () => {
  const [there, back] = [new MemorySink(), new MemorySink()];
  expect(await convert(FILE, there, { to: "cdf1" })).toMatchObject({ from: "raw", to: "cdf1" });
  expect(await convert(there.bytes(), back, { to: raw, strict: true })).toMatchObject({
    to: "raw",
    entries: [],
  });
  expect(Buffer.from(back.bytes())).toEqual(FILE);
});

test("what only residue could carry counts as lost", async () => {
  const converting = convert(sample("events.fits"), new MemorySink(), { to: raw, strict: true });
  await expect(converting).rejects.toMatchObject({ code: "loss" });
});

test("its reader cannot read past the end, and validate does not vouch for it", async () => {
  await expect(open(FILE.subarray(0, 5))).rejects.toMatchObject({ code: "damaged", file: "(bytes)" });
  await expect(validate(FILE)).rejects.toThrow("no checks for the format raw");
});

test("one without a writer is refused as a target", async () => {
  const to = registerFormat({ name: "one-way", identify: () => false, read: async () => buildDataset({}) });
  await expect(convert(FILE, new MemorySink(), { to })).rejects.toThrow("not written");
});

test.for([
  [{ name: "fits" }, "already"],
  [{ name: "My Format" }, "lower-case"],
  [{ name: "other", extensions: [".nc"] }, "belongs to"],
  [{ name: "other", extensions: ["x"] }, "cannot be an extension"],
  [{ name: "other", write: undefined }, "needs identify and read"],
])("%j is refused", ([format, message]) => {
  expect(() => registerFormat({ write: async () => {}, ...format })).toThrow(message);
});
