import fc from "fast-check";
import { expect, test } from "vitest";
import { SciconvError } from "../../model/dist/index.js";
import { openHdf5 } from "../src/index.ts";
import { lookup3 } from "../src/lookup3.ts";
import { bytesOf, messages, numbers } from "./support.ts";

const variablesOf = (group) => [
  ...group.variables,
  ...group.tables.flatMap(({ columns }) => columns),
  ...group.groups.flatMap(variablesOf),
];

/** Every error met in opening a file and reading its arrays, up to a size. */
async function errorsIn(bytes, most = Infinity) {
  try {
    const file = await openHdf5(bytes);
    const errors = file.refused.map(({ error }) => error);
    for (const variable of variablesOf(file)) {
      const count = variable.shape.map((size) => Math.min(size, most));
      await variable.read({ count }).catch((error) => errors.push(error));
    }
    return errors;
  } catch (error) {
    return [error];
  }
}

test.each([
  ["chunks-latest.h5", "\x89HDF", 30],
  ["chunks-latest.h5", "OHDR", 30],
  ["dense.h5", "OCHK", 12],
  ["dense.h5", "FRHP", 30],
  ["dense.h5", "FHIB", 20],
  ["dense.h5", "FHDB", 40],
  ["dense.h5", "SMTB", 10],
  ["chunks-latest.h5", "BTHD", 12],
  ["chunks-latest.h5", "BTIN", 12],
  ["chunks-latest.h5", "BTLF", 12],
  ["chunks-latest.h5", "FAHD", 10],
  ["chunks-latest.h5", "FADB", 14],
  ["chunks-latest.h5", "EAHD", 20],
  ["chunks-latest.h5", "EAIB", 20],
  ["chunks-latest.h5", "EASB", 20],
  ["chunks-latest.h5", "EADB", 16],
])(
  "in %s, a changed bit in %j is a wrong checksum, named by object and address",
  async (name, signature, within) => {
    const bytes = bytesOf(name);
    const at = bytes.indexOf(signature, 0, "latin1");
    bytes[at + within] ^= 1;
    const [error] = await errorsIn(bytes);
    expect(error.message).toMatch(
      new RegExp(`^\\(bytes\\): (superblock|\\w+ /[^,]*), byte ${at}: the .* has a wrong checksum$`),
    );
  },
);

test("a damaged object is refused alone, and asking for it gives the damage", async () => {
  const bytes = bytesOf("small-sizes-latest.h5");
  bytes[bytes.lastIndexOf("OHDR") + 20] ^= 1;
  const file = await openHdf5(bytes);
  expect(file.refused.map(({ path }) => path)).toEqual(["/g/text"]);
  expect(messages(file)).toEqual([expect.stringMatching(/^\/g\/text: byte \d+: .*wrong checksum/)]);
  expect(() => file.variable("g/text")).toThrow(/object \/g\/text, byte \d+: .*wrong checksum/);
  expect((await numbers(file, "g/values")).length).toBe(15);
});

test("a chunk with a wrong checksum is refused, and its neighbours are not", async () => {
  const bytes = bytesOf("chunks.h5");
  // The node with 16 chunks: its first child follows a key of 40 bytes.
  const chunk = bytes.readUInt32LE(bytes.indexOf("TREE\x01\0\x10\0", 0, "latin1") + 24 + 40);
  bytes[chunk + 3] ^= 1;
  const file = await openHdf5(bytes);
  await expect(numbers(file, "edges")).rejects.toThrow(
    `dataset /edges, byte ${chunk}: the chunk at [0, 0, 0] is damaged`,
  );
  expect(await numbers(file, "edges", { start: [2, 0, 0], count: [1, 1, 1] })).toEqual([31]);
});

test("a tree of chunks that contains itself is an error, not a hang", async () => {
  const bytes = bytesOf("chunks.h5");
  const root = bytes.indexOf("TREE\x01\x01", 0, "latin1");
  bytes.writeUInt32LE(root, root + 24 + 32);
  const [error] = await errorsIn(bytes);
  expect(error.message).toMatch(
    `dataset /deep, byte ${root}: the B-tree node is at level 1, where level 0 belongs`,
  );
});

test("a tree of chunks whose keys hide some is an error, not fill", async () => {
  const bytes = bytesOf("chunks.h5");
  const secondKey = bytes.indexOf("TREE\x01\x01", 0, "latin1") + 24 + 40;
  bytes[secondKey + 8] += 3;
  expect((await errorsIn(bytes))[0].message).toMatch(
    /dataset \/deep, byte \d+: .*keys that its parent does not lead to/,
  );
});

test("a damaged attribute is refused alone", async () => {
  const bytes = bytesOf("types.h5");
  bytes[bytes.indexOf("GCOL")] = 0;
  const file = await openHdf5(bytes);
  expect(file.refused[0].error.message).toMatch(
    /attribute strings of group \/attributes, byte \d+: the global heap/,
  );
  expect(file.group("attributes").attributes.get("scalar").value).toBe(1.5);
});

test("a header that continues in itself is an error, not a hang", async () => {
  const bytes = bytesOf("types.h5");
  const at = bytes.lastIndexOf("\x10\0\x10\0\0\0\0\0", undefined, "latin1");
  bytes.writeUInt32LE(at, at + 8);
  bytes.writeUInt32LE(24, at + 16);
  expect((await errorsIn(bytes))[0].message).toMatch(/object \/\w+, byte \d+: .*it loops/);
});

test("a download that is cut short opens with a warning, and refuses what is absent", async () => {
  const bytes = bytesOf("../forecast.nc");
  const file = await openHdf5(bytes.subarray(0, -4));
  expect(messages(file)[0]).toBe(
    `/: the file is cut short: it should have ${bytes.length} bytes but has ${bytes.length - 4}`,
  );
  expect(await numbers(file, "lat")).toEqual([-60, 0, 60]);
  const errors = await errorsIn(bytes.subarray(0, -4));
  expect(errors.map(({ reason }) => reason)).toContainEqual(expect.stringMatching(/cut short.*4 are absent/));
});

test("a file that is marked as open for writing is read, with a warning", async () => {
  const bytes = bytesOf("small-sizes-latest.h5");
  bytes[11] = 1;
  bytes.writeUInt32LE(lookup3(bytes.subarray(0, 28)), 28);
  const file = await openHdf5(bytes);
  expect(messages(file)).toEqual([expect.stringMatching(/open for writing/)]);
  expect(await numbers(file, "g/text")).toEqual(["one", "three"]);
});

test.each([
  "types.h5",
  "chunks.h5",
  "small-sizes.h5",
  "links.h5",
  "scales.h5",
  "elsewhere.h5",
  "../forecast.nc",
])("any damage to %s gives values or one of our errors", async (name) => {
  const original = bytesOf(name);
  const used = [...original.keys()].filter((at) => original[at] || original[at - 1] || original[at + 1]);
  const changes = fc.array(
    fc.tuple(fc.nat(used.length - 1), fc.oneof(fc.nat(255), fc.constantFrom(0, 1, 255))),
    { minLength: 1, maxLength: 4 },
  );
  let failures = 0;
  const property = fc.asyncProperty(changes, async (edits) => {
    const bytes = Buffer.from(original);
    for (const [at, value] of edits) bytes[used[at]] = value;
    const errors = await errorsIn(bytes, 8);
    for (const error of errors) if (!(error instanceof SciconvError)) throw error;
    failures += Number(errors.some(({ code }) => code === "damaged"));
  });
  await fc.assert(property, {
    seed: Number(process.env.SEED ?? 1),
    numRuns: Number(process.env.RUNS ?? 100),
  });
  expect(failures).toBeGreaterThan(0);
});
