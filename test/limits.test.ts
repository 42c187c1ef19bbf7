import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import {
  buildDataset,
  convert,
  LimitError,
  open,
  UnsupportedError,
  UsageError,
  validate,
} from "../packages/convert/dist/index.js";
import { openHdf5 } from "../packages/hdf5/dist/index.js";
import { writeNetcdf } from "../packages/netcdf-classic/dist/index.js";
import { bytesAs } from "./support/faults.ts";
import { be, card, counting, extension, join, primary, tableFile } from "./support/files.ts";
import { CLI, run, sample, sciconv, scratch } from "./support/tools.ts";

const UNWRITTEN = sample("faults/unwritten.h5");

/** Counts what is written, and keeps none of it. */
function drain() {
  const sink = {
    bytes: 0,
    write: async (_offset, { length }) => {
      sink.bytes += length;
    },
  };
  return sink;
}

const failure = (work) =>
  work.then(
    () => expect.unreachable(),
    (error) => error,
  );

test.each([
  ["header", 2000, "events.fits", /HDU 0, byte 0: the header takes 2880 bytes/],
  ["header", 100, "climate.nc", /the header is damaged, or takes at least \d+ bytes/],
  ["header", 500, "radar.mdv", /master header: they take 1024 bytes/],
  ["header", 10_000, "hdf5/dense.h5", /takes \d+ bytes/],
  ...["events.fits", "climate.nc", "forecast.nc", "radar.mdv", "datamap/radar.fitacf"].flatMap((name) => [
    ["objects", 2, name, /the file has at least \d+ objects/],
    ["memory", 20_000, name, /metadata needs at least \d+ bytes/],
  ]),
  ["nesting", 1, "faults/nested.h5", /object \/a\/b: groups nest 2 deep/],
  ["nesting", 2, "faults/nested.h5", /object \/types: a type nests 3 deep/],
  ...["images.fits", "climate.nc", "forecast.nc", "radar.mdv", "datamap/radar.rawacf"].map((name) => [
    "rank",
    1,
    name,
    /variable .*: it has \d dimensions/,
  ]),
  ["tile", 10, "tiles.fits.fz", /HDU 1.*: its tiles of \d+ bytes/],
  ["tile", 10, "forecast.nc", /dataset \/\w+: its chunks of \d+ bytes/],
  ["tile", 10, "radar.mdv", /field \w+.*: a level takes \d+ bytes/],
])("the %s limit of %i refuses %s, and says how to raise it", async (limit, value, name, message) => {
  const error = await failure(convert(sample(name), drain(), { to: "cdf5", limits: { [limit]: value } }));
  expect([error instanceof LimitError, error instanceof UnsupportedError]).toEqual([true, true]);
  expect(error).toMatchObject({ code: "unsupported", limit, file: sample(name) });
  expect(error.message).toMatch(message);
  expect(error.message).toContain(
    `the ${limit} limit is ${value}. If the file is sound, raise it with --limit ${limit}=`,
  );
  await (await open(sample(name))).close();
});

test("a tile that is too large is refused alone, but too many objects refuse the file", async () => {
  const options = { to: "cdf5", lossy: true };
  const { entries } = await convert(sample("faults/sparse.h5"), drain(), {
    ...options,
    limits: { tile: 100 },
  });
  expect(entries.filter(({ kind }) => kind === "lost").map(({ path }) => path)).toEqual(["/sparse"]);
  for (const name of ["hdf5/links.h5", "columns.fits"])
    await expect(convert(sample(name), drain(), { ...options, limits: { objects: 6 } })).rejects.toThrow(
      LimitError,
    );
});

test.each([[{ tiles: 1 }], [{ tile: 0 }], [{ tile: "1G" }], [{ rank: Number.NaN }], [5]])(
  "%j are not limits",
  async (limits) => {
    await expect(open(sample("events.fits"), { limits })).rejects.toThrow(UsageError);
    await expect(convert(buildDataset({}), drain(), { to: "fits", limits })).rejects.toThrow(UsageError);
  },
);

describe("2 kB that claim 4 TiB", () => {
  test.each(["fits", "cdf2", "cdf5", "netcdf4", "hdf5", "mdv", "datamap"])(
    "are refused before a byte of %s is written",
    async (to) => {
      const sink = drain();
      await expect(convert(UNWRITTEN, sink, { to, lossy: true })).rejects.toThrow(
        /unwritten.h5: variable huge: .* 4398046511110 bytes.* --limit expansion=4194305 .*--select or --slice/,
      );
      expect(sink.bytes).toBe(0);
    },
  );

  test("are refused by a format's own writer, and as one read, but can be read in part", async () => {
    const file = await openHdf5(UNWRITTEN);
    await expect(writeNetcdf(file, drain(), { variant: "cdf5" })).rejects.toMatchObject({
      limit: "expansion",
    });
    await expect(file.variable("huge").read()).rejects.toMatchObject({ limit: "read" });
    expect([...(await file.variable("huge").read({ start: [999_999, 5], count: [1, 2] }))]).toEqual([7, 7]);
    await file.close();
  });

  test.each([
    [{ select: ["small"] }, "small", [1, 2, 3]],
    [{ slice: { huge_dim0: { stop: 1 }, huge_dim1: { stop: 2 } } }, "huge", [7, 7]],
  ])("convert with %j", async (options, name, values) => {
    const part = await open(await bytesAs(UNWRITTEN, "cdf5", options));
    expect([...(await part.variable(name).read())]).toEqual(values);
  });

  test("are validated, but for that array", async () => {
    expect((await validate(UNWRITTEN)).findings).toMatchObject([
      {
        severity: "warning",
        place: { variable: "/huge" },
        message: expect.stringMatching(/^not checked: .*--limit expansion=/),
      },
    ]);
  });
});

describe("expansion", () => {
  /** Whether writing begins. */
  async function starts(input, options) {
    const begun = new Error("begun");
    return (
      (await failure(convert(input, { write: () => Promise.reject(begun) }, { to: "cdf5", ...options }))) ===
      begun
    );
  }

  test("lets an ordinary sparse file of 8 GiB through", async () => {
    expect(await starts(sample("faults/sparse.h5"))).toBe(true);
    expect(await starts(sample("faults/sparse.h5"), { limits: { expansion: 8191 } })).toBe(false);
  });

  test("is as the dataset was opened, unless convert is told otherwise", async () => {
    const file = await open(UNWRITTEN, { limits: { expansion: Infinity } });
    expect([await starts(file), await starts(file, { limits: { expansion: 9 } })]).toEqual([true, false]);
    await file.close();
  });

  test("stops bzip2 and gzip as they unpack", async () => {
    for (const bytes of [readFileSync(sample("faults/zeros.bz2")), gzipSync(Buffer.alloc(9 << 20))])
      await expect(open(bytes, { limits: { expansion: 2 } })).rejects.toThrow(
        /it unpacks to at least [23]\d{6} bytes/,
      );
  });

  test.each(["fits", "cdf5", "hdf5", "datamap"])(
    "counts lists that share their items, going to %s",
    async (to) => {
      const rows = Array.from({ length: 3000 }, (_, row) => be("i4", 50_000, row));
      const input = await open(tableFile([["A", "1PB"]], rows, { heap: Buffer.alloc(53_000, 1) }));
      const sink = drain();
      // Without its notes, FITS too gives each list its own bytes.
      const tables = input.tables.map((table) => ({ ...table, origin: undefined }));
      await expect(
        convert({ ...input, tables }, sink, { to, limits: { expansion: 5 } }),
      ).rejects.toMatchObject({ limit: "expansion" });
      expect(sink.bytes).toBeLessThan(40e6);
    },
  );

  test("counts rows of no width, which would each be a record", async () => {
    const cards = [card("TFIELDS", 1), card("TFORM1", "0J")];
    const input = join(primary(), extension("BINTABLE", cards, { axes: [0, 1e15] }));
    await expect(convert(input, drain(), { to: "datamap" })).rejects.toMatchObject({ limit: "expansion" });
  });

  test.each(["tiles.fits.fz", "radar.mdv"])("keeps validate from unpacking %s", async (name) => {
    const bytes = readFileSync(sample(name));
    const messages = async (limits) =>
      (await validate(bytes, { limits })).findings.map(({ message }) => message).join();
    expect(await messages({ expansion: 0.5 })).toMatch(/not checked.*--limit expansion=/);
    expect(await messages({})).not.toMatch(/not checked/);
  });
});

test("one read is limited, with the items of its lists", async () => {
  const file = await open(
    tableFile(
      [
        ["A", "1PB"],
        ["B", "1J"],
      ],
      [be("i4", 900, 0, 1), be("i4", 900, 0, 2)],
      { heap: Buffer.alloc(900) },
    ),
    { limits: { read: 1000 } },
  );
  await expect(file.variable("T/A").read()).rejects.toThrow(
    /variable A: \d+ bytes are too many for one array.*limits.read.*in slices/,
  );
  expect((await file.variable("T/A").read({ count: [1] })).values.length).toBe(900);
  await expect(
    (await open(readFileSync(sample("events.fits")), { limits: { read: 799 } }))
      .variable("EVENTS/TIME")
      .read(),
  ).rejects.toThrow(LimitError);
});

test("a header without END is damage, found without reading all the data after it", async () => {
  const broken = extension("IMAGE", []);
  broken.write("   ", broken.indexOf("END "));
  const source = counting(join(primary(), broken, Buffer.alloc(20 << 20, 1)));
  expect((await open(source)).refused).toMatchObject([{ error: { code: "damaged", place: "HDU 1" } }]);
  expect(source.bytesRead).toBeLessThan(4 << 20);
});

describe("the command", () => {
  test("takes limits with units", () => {
    const status = (limit) =>
      sciconv(["info", sample("events.fits"), "--limit", "rank=none", "--limit", limit]).status;
    expect(["header=3k", "header=2.5K", "header=", "heder=1"].map(status)).toEqual([0, 1, 2, 2]);
    expect(sciconv(["validate", sample("climate.nc"), "--limit", "objects=1"]).stderr).toMatch(
      /objects limit is 1\b/,
    );
  });

  test("converts what fits a small heap, and refuses the rest rather than crash", ({ onTestFinished }) => {
    const path = scratch(onTestFinished);
    const one = extension(
      "IMAGE",
      Array.from({ length: 20 }, (_, index) => card(`K${index}`, index)),
    );
    const attempt = (count) => {
      writeFileSync(path("in"), Buffer.concat([primary(), ...Array(count).fill(one)]));
      return run(process.execPath, [
        "--max-old-space-size=48",
        CLI,
        "convert",
        path("in"),
        path(`${count}.nc`),
      ]);
    };
    expect(attempt(300).status).toBe(0);
    expect(attempt(20_000)).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/^sciconv: \S+: HDU \d+.*metadata needs.*--max-old-space-size.*\n$/),
    });
    expect(readdirSync(path())).toEqual(["300.nc", "in"]);
  });
});
