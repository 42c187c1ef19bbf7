// The visible file wins: what another tool changes in a converted file shows after converting back.
import { writeFileSync } from "node:fs";
import { isAbsolute } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { buildDataset, convert } from "../../packages/convert/dist/index.js";
import { be, card, tableFile } from "../support/files.ts";
import { fitsErrors, hasTools, netcdfErrors, python, sample, scratch } from "../support/tools.ts";

describe.skipIf(!hasTools())("edits", () => {
  const path = scratch(afterAll);
  let count = 0;

  /** Converts, lets `edit` turn args[0] into args[1], converts back and lets `look` see that as args[0]. */
  async function afterEdit(name, edit, look, to = "cdf5") {
    const fromFits = name.endsWith(".fits");
    const [there, edited, back] = ["there", "edited", "back"].map((stem) => path(`${stem}-${count++}`));
    await convert(isAbsolute(name) ? name : sample(name), there, { to: fromFits ? to : "fits" });
    python(edit, there, edited);
    const report = await convert(edited, back, { to: fromFits ? "fits" : "cdf1" });
    expect(fromFits ? fitsErrors(back) : netcdfErrors(back)).toEqual([]);
    const open = fromFits ? "h = fits.open(args[0])" : "nc = netCDF4.Dataset(args[0])";
    const warnings = report.entries
      .filter(({ kind }) => kind !== "changed")
      .map((entry) => `${entry.path}: ${entry.message}`);
    return { seen: python(`${open}\nresult([${look}])`, back), warnings };
  }

  const inPlace = (lines) =>
    `import shutil\nshutil.copy(args[0], args[1])\nnc = netCDF4.Dataset(args[1], "a")\n${lines}\nnc.close()`;
  const withXarray = (expression) =>
    `import xarray\nds = xarray.open_dataset(args[0])\n(${expression}).to_netcdf(args[1], format="NETCDF3_64BIT")`;
  const withAstropy = (lines) =>
    `h = fits.open(args[0], do_not_scale_image_data=True)\n${lines}\nh.writeto(args[1])`;
  const CHECKSUMS = "[(hdu.verify_checksum(), hdu.verify_datasum()) for hdu in h]";
  const VALID = [
    [1, 1],
    [1, 1],
  ];

  const netcdfOf = async (variables) => {
    const name = path(`made-${count++}.nc`);
    await convert(buildDataset({ dimensions: { y: 2, x: 2 }, variables }), name, { to: "cdf1" });
    return name;
  };
  const grid = (values, attributes) => ({ dimensions: ["y", "x"], values, attributes });

  test("a packed byte grid that astropy unpacks to whole numbers is not masked by its old range", async () => {
    const packing = { scale_factor: 2.5, add_offset: 20.0, valid_range: Int8Array.of(0, 10) };
    const { seen, warnings } = await afterEdit(
      await netcdfOf({ v: grid(Int8Array.of(2, 0, 4, 10), packing) }),
      'h = fits.open(args[0])\nh["v"].data\nh.writeto(args[1])',
      'nc["v"][:].tolist()',
    );
    expect([seen, warnings]).toEqual([
      [
        [
          [25, 20],
          [30, 45],
        ],
      ],
      [expect.stringMatching(/packed_valid_range/)],
    ]);
  });

  test("characters that blanks mark as missing stay so when astropy pads with NULs", async () => {
    const name = path("blanks.nc");
    python(
      `with netCDF4.Dataset(args[0], "w", format="NETCDF3_CLASSIC") as nc:
    nc.createDimension("n", 2), nc.createDimension("level", 3)
    nc.createVariable("qc", "S1", ("n", "level"), fill_value=" ")[0, :2] = ["1", "4"]`,
      name,
    );
    const { seen } = await afterEdit(
      name,
      withAstropy('h[1].data["qc"][1] = "2"'),
      'nc["qc"][:].mask.tolist()',
    );
    expect(seen).toEqual([
      [
        [false, false, true],
        [false, true, true],
      ],
    ]);
  });

  test("a calendar that a rewritten table leaves behind is pointed out", async () => {
    const { warnings } = await afterEdit(
      await netcdfOf({ x: { values: [0, 1], attributes: { calendar: "noleap" } } }),
      'from astropy.table import Table\nTable.read(args[0], format="fits").write(args[1], format="fits")',
      "",
    );
    expect(warnings).toEqual([expect.stringMatching(/"x calendar" looks like its calendar/)]);
  });

  test.each([
    [Int8Array, -127, 0],
    [Uint16Array, 65535, 32767],
    [Uint32Array, 0xffffffff, 0x7fffffff],
  ])("astropy masks the fill of %o, and nothing else, in images and columns", async (Numbers, fill, trap) => {
    const values = Numbers.of(trap, 1, fill, 2);
    const attributes = { _FillValue: Numbers.of(fill) };
    const name = path(`marked-${count++}.fits`);
    await convert(
      buildDataset({
        dimensions: { y: 2, x: 2 },
        variables: { I: grid(values, attributes) },
        tables: { T: { columns: { c: { values, attributes } } } },
      }),
      name,
    );
    const script = `from astropy.table import Table
result([np.isnan(fits.getdata(args[0], "I")).ravel(), Table.read(args[0], "T")["c"].mask])`;
    expect(python(script, name)).toEqual(Array(2).fill([false, false, true, false]));
  });

  test("a value, a unit and keywords, with valid checksums and the comments kept", async () => {
    const { seen, warnings } = await afterEdit(
      "events.fits",
      inPlace(
        'nc["ENERGY"][3] = 99; nc["TIME"].units = "ms"; nc.OBJECT = "Vela"; nc.EXPOSURE = 12.5; nc["PHA"].TLMIN = 2',
      ),
      `${CHECKSUMS}, h[1].data["ENERGY"][2:4], h[1].columns["TIME"].unit, h[0].header["OBJECT"], h[0].header.comments["OBJECT"],
       h[1].header["EXPOSURE"], h[1].header["TLMIN3"], "SCICONV" in h[0].header`,
    );
    expect([seen, warnings]).toEqual([
      [VALID, [0.75, 99], "ms", "Vela", "what was observed", 12.5, 2, false],
      [],
    ]);
  });

  test("added and deleted attributes, a new column, and text that FITS must escape", async () => {
    const { seen } = await afterEdit(
      "events.fits",
      inPlace(`nc.delncattr("TELESCOP"); nc["TIME"].delncattr("units"); nc.OBSERVER = "Å"; nc.HISTORY += "\\nedited"
nc["PHA"].units = "adu"; nc["PHA"][0] = np.ma.masked; nc["DETECTOR"][1] = np.array("X", "S4")
nc.createVariable("NEW", "i2", ("row",))[:] = 5`),
      `${CHECKSUMS}, "TELESCOP" in h[0].header, "TUNIT1" in h[1].header, h[0].header["OBSERVER"], list(h[0].header["HISTORY"])[1:],
       h[1].header["TUNIT3"], h[1].data["PHA"][0], h[1].data["DETECTOR"][1], h[1].data["NEW"][99]`,
    );
    expect(seen).toEqual([VALID, false, false, "\\xC3\\x85", ["edited"], "adu", -1, "X", 5]);
  });

  test("rows sliced and a column dropped with xarray: the other columns keep their own keywords", async () => {
    const { seen, warnings } = await afterEdit(
      "events.fits",
      withXarray('ds.drop_vars("TIME").isel(row=slice(6, 9))'),
      `${CHECKSUMS}, h[1].name, h[1].data.names, h[1].data["PHA"], [h[1].header.get(key) for key in ("TUNIT1", "TNULL2", "TLMIN2", "TLMIN3")]`,
    );
    expect(seen).toEqual([
      VALID,
      "EVENTS",
      ["ENERGY", "PHA", "DETECTOR"],
      [18, -1, 24],
      ["keV", -1, 0, null],
    ]);
    expect(warnings).toEqual([expect.stringMatching(/^\/TIME: its residue no longer fits/)]);
  });

  test("a renamed column and a renamed dimension", async () => {
    const { seen } = await afterEdit(
      "events.fits",
      inPlace('nc.renameVariable("ENERGY", "E"); nc.renameDimension("row", "event")'),
      'len(h), h[1].name, sorted(h[1].data.names), h[1].columns["E"].unit',
    );
    expect(seen).toEqual([2, "EVENTS", ["DETECTOR", "E", "PHA", "TIME"], "keV"]);
  });

  test("images: packing changed, a pixel masked, and a value beyond the old type", async () => {
    const { seen, warnings } = await afterEdit(
      "images.fits",
      inPlace(
        'nc["SCALED"].scale_factor = 2.0; nc["PRIMARY"][0, 0] = np.ma.masked; nc["BYTES"][0, 0] = 999; nc.FLAG = np.int8(0)',
      ),
      `h[0].header["FLAG"], h[0].header["BLANK"] + 32768 == fits.getdata(args[0], do_not_scale_image_data=True, uint=False)[0, 0] + 32768,
       h["SCALED"].data[1], h["BYTES"].data[0, :2], [hdu.name for hdu in h][:5]`,
    );
    expect(seen).toEqual([false, true, [14, 18], [999, 1], ["PRIMARY", "SCI", "EMPTY", "SCI", "SCALED"]]);
    expect(warnings).toEqual([expect.stringMatching(/^\/BYTES: .*old type, uint8, cannot hold/)]);
  });

  test("list lengths moved between rows", async () => {
    const { seen, warnings } = await afterEdit(
      "columns.fits",
      inPlace('nc["TYPES_list_count"][:] = [0, 4, 0]; nc["TYPES_flag"][0] = 0'),
      'list(h[1].data["list"]), h[1].data["flag"]',
    );
    expect(seen).toEqual([
      [[], [1, 2, 3, 4], []],
      [false, false, true],
    ]);
    expect(warnings).toEqual([expect.stringMatching(/TYPES_list: .*changed lengths.*if rows were sorted/)]);
  });

  test("counts that no longer add up, and a flag that is no longer one, stay as they are seen", async () => {
    const { seen, warnings } = await afterEdit(
      "columns.fits",
      inPlace('nc["TYPES_list_count"][0] = 9; nc["TYPES_flag"][0] = 7'),
      'h[1].data["list_count"], h[-1].data.field(0), h[1].data["flag"]',
    );
    expect(seen).toEqual([
      [9, 0, 1],
      [1, 2, 3, 4],
      [7, 0, 1],
    ]);
    expect(warnings.join()).toMatch(/TYPES_flag: .*0 or 1.*TYPES_list: .*does not add up/);
  });

  test("the other way: pixels, a unit and keywords changed with astropy", async () => {
    const { seen, warnings } = await afterEdit(
      "climate.nc",
      withAstropy(`h["air"].data[0, 0, 0] = 1; h["air"].header["BUNIT"] = "degC"; h[0].header["TITLE"] = "new"; h[0].header["ADDED"] = 3
h["air"].header["valid_range"] = "0, 400"; h["lat"].data["lat"][0] = 45`),
      'nc["air"][0, 0, 0], nc["air"][1, 2].tolist()[-1], nc["air"].units, nc["air"].valid_range, nc.title, nc.ADDED, nc["lat"][0], nc["air"].dimensions',
    );
    expect([seen, warnings]).toEqual([[1, null, "degC", [0, 400], "new", 3, 45, ["time", "lat", "lon"]], []]);
  });

  test("an ASCII table: a value that fits its style, one that needs room, and a missing one", async () => {
    const look = "type(h[1]).__name__, h[1].data.tolist(), h[1].header['TFORM3'], h[1].header['NAXIS1']";
    const styled = await afterEdit(
      "rare.fits",
      inPlace('nc["STARS_FLUX"][0] = 7.25; nc["STARS_COUNT"][1] = np.ma.masked'),
      look,
    );
    expect(styled).toEqual({
      seen: [
        "TableHDU",
        [
          ["Vega ", 12, 7.25],
          ["Deneb", 0, -0.00225],
        ],
        "E10.3",
        19,
      ],
      warnings: [],
    });
    const widened = await afterEdit(
      "rare.fits",
      inPlace('nc["STARS_FLUX"][0] = 1 / 3; nc["STARS_COUNT"][0] = 1234567'),
      look,
    );
    expect(widened.seen.slice(0, 3)).toEqual([
      "TableHDU",
      [
        ["Vega ", 1234567, 1 / 3],
        ["Deneb", 345, -0.00225],
      ],
      "D18.3",
    ]);
  });

  test("random groups: a value changed, and a sum that no longer agrees with its parts", async () => {
    const { seen } = await afterEdit(
      "rare.fits",
      inPlace('nc["PRIMARY_UU"][1] = 9'),
      'h[0].data.par("UU"), h[0].data.par("DATE")',
    );
    expect(seen).toEqual([
      [1, 9, 3],
      [2450000.25, 2450001.5, 2450002],
    ]);
    await expect(afterEdit("rare.fits", inPlace('nc["PRIMARY_DATE"][1] = 0'), "")).rejects.toThrow(
      /column DATE, row 2: it is not the sum of DATE_1 and DATE_2/,
    );
  });

  test("keywords with two column numbers follow their columns", async () => {
    const matrix = [card("TP2_3", 0.5), card("TP3_3", 2), card("TP1_3", 9), card("TV3_1", 45)];
    writeFileSync(
      path("matrix.fits"),
      tableFile(
        [
          ["T", "E"],
          ["X", "E"],
          ["Y", "E"],
        ],
        [be("f4", 1, 2, 3)],
        { cards: matrix },
      ),
    );
    const { seen } = await afterEdit(
      path("matrix.fits"),
      withXarray('ds.drop_vars("T")'),
      'dict(h[1].header["T*_*"])',
    );
    expect(seen).toEqual([{ TP1_2: 0.5, TP2_2: 2, TV2_1: 45 }]);
  });

  test("the other way: astropy unpacks a grid, masks a pixel, deletes a column and adds paths to the history", async () => {
    const dataset = buildDataset({
      attributes: { history: "x".repeat(100) },
      dimensions: { y: 1, n: 1 },
      variables: {
        packed: {
          dimensions: ["y", "x"],
          values: new Int16Array(20).fill(10),
          attributes: { add_offset: 273, valid_max: 250 },
        },
        plain: { dimensions: ["y", "x"], values: new Float32Array(20), attributes: { _FillValue: -9 } },
        t: { dimensions: ["n"], values: [1], attributes: { long_name: "heat" } },
        u: { dimensions: ["n"], values: [2], attributes: { long_name: "wind" } },
      },
    });
    await convert(dataset, path("packed.nc"), { residue: false });
    const edit = `h = fits.open(args[0])
h["packed"].data; h["plain"].data[0, 0] = np.nan; h["n"].columns.del_col("t")
for line in ("read C:/new/raw.fits", "dir C:/", "next"): h[0].header.add_history(line.replace("/", chr(92)))
h.writeto(args[1])`;
    const look =
      'nc["packed"][0].tolist()[0], nc["plain"][0].tolist()[:2], nc["u"].long_name, nc.history.split(chr(10))[1:]';
    const { seen, warnings } = await afterEdit(path("packed.nc"), edit, look);
    expect(seen).toEqual([283, [null, 0], "wind", ["read C:\\new\\raw.fits", "dir C:\\", "next"]]);
    expect(warnings.join()).toMatch(/packed: it has been unpacked, so its valid_max no longer applies/);
  });

  test("the other way: an image cropped and an HDU removed", async () => {
    const { seen, warnings } = await afterEdit(
      "climate.nc",
      withAstropy('h["rain"].data = h["rain"].data[:2]; del h["station"]'),
      'nc["rain"].shape, nc["air"].shape, nc["lat"].shape, "height" in nc.variables',
    );
    expect(seen).toEqual([[2, 4], [2, 3, 4], [3], false]);
    expect(warnings.join()).toMatch(/rain: .*length along lat is 2/);
  });
});
