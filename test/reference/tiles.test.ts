// Tile compression, against fpack, funpack and astropy.
import { copyFileSync, readFileSync, statSync } from "node:fs";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { convert } from "../../packages/convert/dist/index.js";
import { openFits } from "../../packages/fits/dist/index.js";
import { fitsErrors, hasTools, python, run, sample, scratch } from "../support/tools.ts";

const INTEGERS = ["u1", "i2", "u2", "i4"];
const FLOATS = ["f4", "f8"];

const MAKE = `random = np.random.default_rng(5)
def image(dtype, shape=(61, 47)):
    y, x = np.indices(shape)[-2:]
    sky = 60 + 50 * np.sin(x / 5) * np.cos(y / 7) + random.normal(0, 2, shape)
    data = (sky * dict(u1=1, i1=1, i2=200, u2=500, u4=3e7).get(dtype, 1e5)).astype(dtype)
    data[..., :9, :] = data.flat[0]  # tiles without noise
    data[..., 20, 5:9] = 0
    return data
for dtype in "u1 i1 i2 u2 i4 u4 f4 f8".split(): fits.writeto(f"{args[0]}/{dtype}.fits", image(dtype))
fits.writeto(f"{args[0]}/mask.fits", image("i4") // 2**21 * 2**21 % 2**24)
fits.writeto(f"{args[0]}/cube.fits", image("i2", (5, 30, 21)))
fits.writeto(f"{args[0]}/large.fits", image("f4", (130, 170)))
for dtype in ("u1", "i2", "i4"):
    limits = np.iinfo(dtype)
    wild = random.integers(limits.min, limits.max, (40, 45), dtype, endpoint=True) >> random.integers(0, limits.bits, (40, 1), "u1")
    wild[0, :3], wild[30, 7] = (limits.min, limits.max, limits.min), limits.max
    fits.writeto(f"{args[0]}/wild-{dtype}.fits", wild.astype(dtype))

rows = np.arange(90_000)
def lists(make, dtype):
    cells = np.empty(len(rows), object)
    cells[:] = [np.array(make(row), dtype) for row in rows]
    return cells
C = fits.Column
fixed = [C("b", "B", array=rows % 7), C("i", "I", bzero=2**15, array=rows.astype("u2")), C("j", "2J", array=np.c_[rows, -rows]), C("k", "K", array=rows),
         C("e", "3E", array=np.c_[rows, rows, rows] / 3), C("d", "9D", array=random.random((len(rows), 9))), C("x", "11X", array=random.random((len(rows), 11)) > 0.5),
         C("l", "L", array=rows % 2), C("a", "5A", array=rows.astype("U5"))]
fits.BinTableHDU.from_columns(fixed).writeto(f"{args[0]}/table.fits")
rows = rows[:400]
ragged = [C("v", "PJ()", array=lists(lambda row: np.arange(row % 3 * 20), "i4")), C("w", "QD()", array=lists(lambda row: np.ones(row % 40), "f8")),
          C("s", "PI()", array=lists(lambda row: np.full(row % 3 * 20 + 1, row), "i2")), C("n", "E", array=rows)]
fits.BinTableHDU.from_columns(ragged).writeto(f"{args[0]}/lists.fits")
complexes = [C("c", "C", array=rows + 1j), C("m", "M", array=rows - 2j), C("vc", "PC()", array=lists(lambda row: np.full(30, row + 2j), "c8")),
             C("vm", "PM()", array=lists(lambda row: np.full(30, row + 2j), "c16"))]
fits.BinTableHDU.from_columns(complexes[:1]).writeto(f"{args[0]}/pairs.fits")
fits.BinTableHDU.from_columns(complexes).writeto(f"{args[0]}/complex.fits")
words = np.array(["ab" * (row % 9) for row in rows], object)
fits.BinTableHDU.from_columns([C("t", "PA()", array=words)]).writeto(f"{args[0]}/words.fits")
gapped = fits.BinTableHDU.from_columns(ragged)
gapped.header["THEAP"] = gapped.header["NAXIS1"] * len(rows)
fits.HDUList([fits.PrimaryHDU(), gapped, fits.ImageHDU(np.arange(3, dtype="i2"))]).writeto(f"{args[0]}/theap.fits")
holes = image("f4")
holes[30, 5] = np.nan
fits.writeto(f"{args[0]}/holes.fits", holes)`;

describe.skipIf(!hasTools())("tile compression", () => {
  const path = scratch(afterAll);
  let count = 0;
  const fresh = (extension) => path(`${count++}.${extension}`);
  beforeAll(() => python(MAKE, path()));

  function tool(command, input, ...flags) {
    const output = fresh(command === "fpack" ? "fits.fz" : "fits");
    expect(run(command, [...flags, "-O", output, input]).status, `${command} ${flags}`).toBe(0);
    return output;
  }

  async function ours(input, extension, options) {
    const output = fresh(extension);
    await convert(input, output, options);
    return output;
  }

  /** The bytes after the last header. */
  function dataOf(file) {
    const bytes = readFileSync(file);
    return bytes.subarray(Math.ceil((bytes.lastIndexOf("END".padEnd(80)) + 80) / 2880) * 2880);
  }

  async function expectAsFunpack(packed) {
    expect(dataOf(await ours(packed, "fits")).equals(dataOf(tool("funpack", packed)))).toBe(true);
  }

  const cases = (names, flags) => names.flatMap((name) => flags.map((flag) => [name, flag]));

  test.each([
    ...cases(
      [...INTEGERS, ...FLOATS],
      ["-r", "-g1", "-g2", "-h", "-r -t 13,7", "-g2 -t 13,7", "-h -t 21,11", "-r -w"],
    ),
    ...cases(["u1", "i2", "u2", "mask"], ["-p", "-p -t 13,7"]),
    ...cases(["i2", "i4", "f4"], ["-d", "-h -s 4", "-h -s -300 -t 21,33"]),
    ...cases(FLOATS, ["-r -q0 4", "-r -qz 4", "-g1 -q 0", "-g2 -q 0 -t 13,7", "-r -q10000 16 -t 13,7"]),
    ...cases(["wild-u1", "wild-i2", "wild-i4"], ["-r", "-g2"]),
    ...cases(["wild-u1", "wild-i2"], ["-h"]),
    ...cases(["cube"], ["-r -t 8,7,2", "-h", "-g1 -w"]),
    ...cases(["large"], ["-r -w -q9999 4"]),
  ])("%s from fpack %s is read to the same bits as by funpack", (name, flags) =>
    expectAsFunpack(tool("fpack", path(`${name}.fits`), ...flags.split(" "))),
  );

  test.each(["i2", "i4"])(
    "smoothed H-compress of %s is read to the same bits as by funpack",
    async (name) => {
      const rough = tool("fpack", path(`${name}.fits`), "-h", "-w", "-s", "20");
      const smooth = fresh("fits.fz");
      copyFileSync(rough, smooth);
      python(
        'with fits.open(args[0], "update", disable_image_compression=True) as h: h[1].header["ZVAL2"] = 1',
        smooth,
      );
      await expectAsFunpack(smooth);
      expect(dataOf(tool("funpack", smooth)).equals(dataOf(tool("funpack", rough)))).toBe(false);
    },
  );

  test("strided slices of odd tiles equal those of the plain image", async () => {
    const [plain, packed] = await Promise.all(
      [path("cube.fits"), tool("fpack", path("cube.fits"), "-t", "8,7,2")].map((file) =>
        openFits(readFileSync(file)),
      ),
    );
    for (const slice of [
      { start: [1, 6, 7], count: [3, 2, 2] },
      { step: [3, 17, 2] },
      { start: [4, 29, 20] },
      { start: [0, 3, 1], step: [1, 2, 9] },
    ]) {
      expect(await packed.variable("PRIMARY").read(slice)).toEqual(
        await plain.variable("PRIMARY").read(slice),
      );
    }
  });

  test.each(
    cases([...INTEGERS, "i1", "u4", ...FLOATS, "cube", "wild-u1", "wild-i2", "wild-i4"], ["rice", "gzip"]),
  )(
    "%s that we compress with %s is read by funpack and astropy, and comes back byte for byte",
    async (name, compress) => {
      const original = path(`${name}.fits`);
      const files = [
        await ours(original, "fits.fz", { compress }),
        await ours(original, "fits.fz", { compress, tile: [13, 7, 2], checksum: true }),
      ];
      for (const packed of files) {
        expect(fitsErrors(packed)).toEqual([]);
        expect(dataOf(tool("funpack", packed)).equals(dataOf(original))).toBe(true);
      }
      const script = `want = fits.getdata(args[0], do_not_scale_image_data=True)
result([np.array_equal(fits.getdata(name, 1, do_not_scale_image_data=True), want) for name in args[1:]])`;
      expect(python(script, original, ...files)).toEqual([true, true]);
      expect(readFileSync(await ours(files[0], "fits")).equals(readFileSync(original))).toBe(true);
    },
  );

  test("our Rice is no larger than fpack's", async () => {
    const size = (file) => statSync(file).size;
    expect(size(await ours(path("i4.fits"), "fits.fz"))).toBeLessThanOrEqual(
      size(tool("fpack", path("i4.fits"))),
    );
  });

  test.each(cases([...FLOATS, "large"], ["rice", "gzip"]))(
    "%s quantised for %s stays within half a step for funpack and astropy",
    async (name, compress) => {
      const original = path(`${name}.fits`);
      const packed = await ours(original, "fits.fz", {
        compress,
        quantize: 4,
        tile: [200, name === "large" ? 100 : 3],
      });
      expect(fitsErrors(packed)).toEqual([]);
      await expectAsFunpack(packed);
      const script = `error = np.abs(fits.getdata(args[1], 1) - fits.getdata(args[0])).max()
result(error / fits.getdata(args[1], 1, disable_image_compression=True)["ZSCALE"].max())`;
      const steps = python(script, original, packed);
      expect(steps).toBeGreaterThan(0.4);
      expect(steps).toBeLessThan(0.501);
    },
  );

  test.each(["table", "lists", "complex"])("the %s from fpack -table comes back as it was", async (name) => {
    const packed = tool("fpack", path(`${name}.fits`), "-table", "-C");
    expect((await openFits(readFileSync(packed))).hdus[1].kind).toBe("compressed-table");
    expect(dataOf(await ours(packed, "fits")).equals(dataOf(path(`${name}.fits`)))).toBe(true);
  });

  test("fpack's leftover THEAP, which its PCOUNT does not allow for, hides neither lists nor later HDUs", async () => {
    const unpacked = await ours(tool("fpack", path("theap.fits"), "-table", "-C"), "fits");
    expect(readFileSync(unpacked).equals(readFileSync(path("theap.fits")))).toBe(true);
  });

  test.each(["complex", "words"])(
    "the %s table, on which funpack would crash, stays plain with a warning",
    async (name) => {
      const [original, packed] = [path(`${name}.fits`), fresh("fits.fz")];
      expect((await convert(original, packed)).entries[0].message).toMatch(/left uncompressed/);
      expect(readFileSync(packed).equals(readFileSync(original))).toBe(true);
    },
  );

  test("a NaN in a quantised image is one for astropy and fitsio too", async () => {
    const packed = await ours(path("holes.fits"), "fits.fz", { quantize: 4, tile: [47, 3] });
    const script = `import fitsio
result([np.argwhere(np.isnan(data)) for data in (fits.getdata(args[0], 1), fitsio.read(args[0], 1))])`;
    expect(python(script, packed)).toEqual([[[30, 5]], [[30, 5]]]);
  });

  test("a dither seed of 0 is read to the same bits as by funpack", async () => {
    const packed = tool("fpack", path("large.fits"));
    python(
      'with fits.open(args[0], "update", disable_image_compression=True) as h: h[1].header["ZDITHER0"] = 0',
      packed,
    );
    await expectAsFunpack(packed);
  });

  test("pixels from a tile that fails its DATASUM are not given valid checksums", async () => {
    const bytes = readFileSync(tool("fpack", path("i2.fits"), "-d"));
    bytes[bytes.length - 4000] ^= 1;
    const unpacked = fresh("fits");
    expect((await convert(bytes, unpacked)).entries[0].message).toMatch(/HDU 1 does not match its DATASUM/);
    expect(python("result(fits.open(args[0])[-1].verify_datasum())", unpacked)).toBe(0);
  });

  test("netCDF comes back whole through funpack, which puts HIERARCH names in capitals", async () => {
    const packed = await ours(sample("climate.nc"), "fits.fz");
    const unpacked = tool("funpack", packed);
    expect([packed, unpacked].map((file) => /HIERARCH +\S*[a-z]/.test(readFileSync(file, "latin1")))).toEqual(
      [true, false],
    );
    expect(readFileSync(await ours(unpacked, "nc")).equals(readFileSync(sample("climate.nc")))).toBe(true);
  });

  test.each(cases(["table", "lists", "pairs"], ["rice", "gzip"]))(
    "the %s that we compress with %s is read by funpack",
    async (name, compress) => {
      const original = path(`${name}.fits`);
      const packed = await ours(original, "fits.fz", { compress });
      expect([(await openFits(readFileSync(packed))).hdus[1].kind, fitsErrors(packed)]).toEqual([
        "compressed-table",
        [],
      ]);
      expect(dataOf(tool("funpack", packed)).equals(dataOf(original))).toBe(true);
      expect(readFileSync(await ours(packed, "fits")).equals(readFileSync(original))).toBe(true);
    },
  );

  test.each(["i2", "lists"])(
    "the checksums of %s are valid, compressed and as funpack restores them",
    async (name) => {
      const packed = await ours(path(`${name}.fits`), "fits.fz", { checksum: true });
      const script = `result([[(hdu.verify_checksum(), hdu.verify_datasum()) for hdu in fits.open(name, disable_image_compression=True)][-1] for name in args])`;
      expect(python(script, packed, tool("funpack", packed, "-C"), await ours(packed, "fits"))).toEqual([
        [1, 1],
        [1, 1],
        [1, 1],
      ]);
    },
  );
});
