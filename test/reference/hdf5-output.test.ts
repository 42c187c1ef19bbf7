// Our netCDF-4 and HDF5, as h5py, astropy, xarray and the netCDF library see them.
import { readFileSync } from "node:fs";
import { afterAll, describe, expect, test } from "vitest";
import { buildDataset, convert, open } from "../../packages/convert/dist/index.js";
import { describeWithH5py } from "../support/hdf5.ts";
import { ncdumpHeader } from "../support/ncdump.ts";
import { hasTools, hdf5Errors, python, run, sample, scratch } from "../support/tools.ts";

describe.skipIf(!hasTools())("HDF5 output", () => {
  const path = scratch(afterAll);
  const made = async (input, name, options) => {
    await convert(typeof input === "string" ? sample(input) : input, path(name), { force: true, ...options });
    expect(hdf5Errors(path(name))).toEqual([]);
    return path(name);
  };
  const cdl = (file) => run("ncdump", [file]).stdout.replace(/^netcdf.*|\t\t:sciconv = .*\n/g, "");

  test.each([undefined, "deflate:6"])(
    "ncdump prints a netCDF-4 copy as it does the original, with compress %s",
    async (compress) => {
      expect(cdl(await made("forecast.nc", "copy.nc", { compress }))).toBe(cdl(sample("forecast.nc")));
    },
  );

  test("text attributes are plain text, and strings are strings", async () => {
    const header = run("ncdump", ["-h", await made("events.fits", "events.nc4")]).stdout;
    expect(header).toContain('\t\tENERGY:units = "keV" ;');
    expect(header).toContain("\tstring DETECTOR(row) ;");
  });

  test("several tables are groups, which xarray opens with named dimensions", async () => {
    const dataset = buildDataset({
      tables: {
        A: { columns: { x: [1, 2] } },
        B: { dimensions: { band: 2 }, columns: { y: { dimensions: ["band"], values: [3, 4] } } },
      },
    });
    const script = `import xarray
result([{name: [it.dims, it.values] for name, it in xarray.load_dataset(args[0], group=group).items()} for group in "AB"])`;
    expect(python(script, await made(dataset, "tables.nc4"))).toEqual([
      { x: [["row"], [1, 2]] },
      { y: [["row", "band"], [[3, 4]]] },
    ]);
  });

  test.each([undefined, "deflate"])(
    "netCDF4-python appends, and the gaps are missing values, with compress %s",
    async (compress) => {
      const file = await made("forecast.nc", "append.nc", { compress });
      const script = `with netCDF4.Dataset(args[0], "a") as file:
    file["time"][5], file["late"][4], file["air"][5] = 30, 8, 1
    file.createDimension("new", 2)
    file.createVariable("added", "i4", ("time", "new"))[0] = [1, 2]
    file["site/name"][0], file.note = "Bergen", "edited"
file = netCDF4.Dataset(args[0])
result([file["time"][:].tolist(), file["late"][:].tolist(), file["air"][:, 0, 0].tolist(), file["air"].filters()])`;
      const [time, late, air, filters] = python(script, file);
      expect([time, late, air]).toEqual([
        [0, 6, 12, null, null, 30],
        [5, null, null, null, 8, null],
        [251, 263, 275, null, null, 1],
      ]);
      expect(filters).toMatchObject({
        zlib: Boolean(compress),
        shuffle: Boolean(compress),
        complevel: compress ? 4 : 0,
      });
      const edited = await open(readFileSync(file));
      expect([edited.variable("added").shape, await edited.variable("site/name").read()]).toEqual([
        [6, 2],
        ["Bergen", "Tromsø"],
      ]);
    },
  );

  test.each([undefined, "deflate"])(
    "the library reads and extends an index of three levels, and a chunk with room along its last axis, with compress %s",
    async (compress) => {
      // Beside so many variables a chunk takes 16 KiB, so this makes 4,200 of them.
      const [steps, width] = [2100, 4097];
      const others = Array.from({ length: 2048 }, (_, index) => [
        `v${index}`,
        { dimensions: [], values: [1] },
      ]);
      const dataset = buildDataset({
        dimensions: { time: { size: steps, unlimited: true }, width, late: { size: 2, unlimited: true } },
        variables: {
          long: { dimensions: ["time", "width"], values: new Int32Array(steps * width).map((_, at) => at) },
          ...Object.fromEntries(others),
        },
        groups: {
          g: {
            variables: { wide: { dimensions: ["few", "late"], values: Int16Array.of(1, 2, 3, 4, 5, 6) } },
          },
        },
      });
      await convert(dataset, path("index.nc4"), { force: true, compress });
      const script = `import h5py
with h5py.File(args[0], "a") as file:
    long, wide = file["long"], file["g/wide"]
    chunks = long.id.get_num_chunks()
    long.resize(${steps + 70}, 0)
    long[${steps}:] = np.arange(${steps * width}, long.size).reshape(70, -1)
    wide.resize(3, 1)
file = h5py.File(args[0])
result([chunks, np.array_equal(file["long"][:].ravel(), np.arange(file["long"].size)), file["g/wide"][:]])`;
      expect(python(script, path("index.nc4"))).toEqual([
        2 * steps,
        true,
        [
          [1, 2, -32767],
          [3, 4, -32767],
          [5, 6, -32767],
        ],
      ]);
    },
  );

  test("leftover bookkeeping attributes are set aside with a warning, and names do not clash", async () => {
    const dataset = buildDataset({
      dimensions: { x: 2, g: 1 },
      variables: {
        x: { dimensions: ["g"], values: Int32Array.of(5), attributes: { _Netcdf4Dimid: 7, CLASS: "mine" } },
      },
      groups: { g: {} },
    });
    const { entries } = await convert(dataset, path("names.nc4"));
    expect(entries.filter(({ kind }) => kind === "warning").length).toBe(3);
    expect(ncdumpHeader(path("names.nc4"))[0]).toMatchObject({
      dimensions: ["x=2", "dim_g=1"],
      variables: [["x", "dim_g", "original_Netcdf4Dimid_", "original_CLASS_"]],
    });
  });

  test("astropy reads each column of a table as it does from FITS", async () => {
    const dataset = buildDataset({
      tables: {
        T: {
          dimensions: { i: 2, j: 3 },
          columns: {
            id: BigInt64Array.of(2n ** 60n + 1n, -1n),
            good: [true, false],
            name: { type: { kind: "text", width: 4 }, values: ["ab", "wxyz"] },
            cells: { dimensions: ["i", "j"], values: Float32Array.from({ length: 12 }, (_, index) => index) },
            wave: { type: { kind: "complex", part: "float64" }, values: [1, 2, 3, 4] },
            hits: [Int16Array.of(1, 2, 3), Int16Array.of(4)],
            packed: {
              values: Int16Array.of(4, -1),
              attributes: { scale_factor: 0.5, add_offset: 10, _FillValue: -1 },
            },
          },
        },
      },
    });
    const script = `from astropy.table import Table
table = Table.read(args[0])
result([str(table["id"][0]), table["good"], table["name"].tolist(), table["cells"][1], table["wave"].imag, list(table["hits"]), table["packed"]])`;
    const wanted = [
      String(2n ** 60n + 1n),
      [true, false],
      ["ab", "wxyz"],
      [
        [6, 7, 8],
        [9, 10, 11],
      ],
      [2, 4],
      [[1, 2, 3], [4]],
      [12, "NaN"],
    ];
    expect(python(script, await made(dataset, "table.h5"))).toEqual(wanted);
    expect(
      python(
        script,
        await made(readFileSync(await made(dataset, "table.nc4")), "again.h5", { compress: "deflate" }),
      ),
    ).toEqual(wanted);
  });

  test("h5py finds coordinates as dimension scales, and no made-up datasets", async () => {
    const script = `import h5py
file = h5py.File(args[0])
result([[axis[0].name for axis in file["air"].dims], "letters" in file, file["air"].maxshape, file["air"].attrs["units"]])`;
    expect(python(script, await made("forecast.nc", "forecast.h5"))).toEqual([
      ["/time", "/lat", "/lon"],
      false,
      [null, 3, 4],
      "K",
    ]);
  });

  test.each(["chunks.h5", "links.h5", "types.h5"])(
    "h5py finds the arrays and links of %s again after FITS",
    async (name) => {
      await convert(sample(`hdf5/${name}`), path(`${name}.fits`));
      await convert(path(`${name}.fits`), path(name));
      const [before, after] = describeWithH5py(sample(`hdf5/${name}`), path(name));
      // These have parts that h5wasm cannot write, and the report says so.
      const changed = ["/attributes", "/weather", "/regions"];
      delete after["/"].attributes.sciconv;
      for (const key of changed) for (const reading of [before, after]) delete reading[key];
      expect(after).toEqual(before);
    },
  );

  test("bytes are masked by default in a copy only where they were in the original", async () => {
    python(
      `with netCDF4.Dataset(args[0], "w", format="NETCDF4_CLASSIC") as file:
    file.createDimension("x", 2)
    for name, fill in (("unfilled", False), ("filled", None)): file.createVariable(name, "i1", "x", fill_value=fill)[:] = [1, -127]`,
      path("bytes.nc"),
    );
    const script =
      "file = netCDF4.Dataset(args[0])\nresult([file.data_model, [it[:].tolist() for it in file.variables.values()]])";
    const values = [
      [1, -127],
      [1, null],
    ];
    expect(python(script, path("bytes.nc"))).toEqual(["NETCDF4_CLASSIC", values]);
    expect(python(script, await made(readFileSync(path("bytes.nc")), "bytes-copy.nc"))).toEqual([
      "NETCDF4_CLASSIC",
      values,
    ]);
    await convert(path("bytes.nc"), path("bytes-5.nc"), { to: "cdf5" });
    expect(python(script, path("bytes-5.nc"))[1]).toEqual(values);
  });

  test("fixed-size strings stay so and keep their encoding, and a scale in another group stays attached", async () => {
    python(
      `import h5py
with h5py.File(args[0], "w") as file:
    file["a/x"], file["b/v"] = [1, 2], np.array(["é".encode(), b"e"], h5py.string_dtype("utf-8", 4))
    file["a/x"].make_scale()
    file["b/v"].dims[0].attach_scale(file["a/x"])
    file.attrs["CLASS"], file.attrs["pair"] = np.bytes_("IMAGE"), np.array([b"a", b"bc"])`,
      path("fixed.h5"),
    );
    await convert(path("fixed.h5"), path("fixed.nc"));
    const script = `import h5py
file = h5py.File(args[0])
result([list(file["b/v"].asstr()), file["b/v"].dims[0][0].name, repr(file.attrs["CLASS"]), str(file.attrs["pair"])])`;
    expect(python(script, await made(readFileSync(path("fixed.nc")), "fixed-copy.h5"))).toEqual([
      ["é", "e"],
      "/a/x",
      "b'IMAGE'",
      "[b'a' b'bc']",
    ]);
  });

  test("an edit with h5py reaches FITS, packed as the original was", async () => {
    const file = await made("events.fits", "edit.h5");
    python(
      `import h5py
with h5py.File(args[0], "a") as file:
    rows = file["EVENTS"][:2]
    rows["PHA"] = [np.nan, 42]
    file["EVENTS"][:2] = rows
    file["EVENTS"].attrs["ENERGY units"] = "eV"`,
      file,
    );
    await convert(file, path("edit.fits"));
    const script = `table = fits.open(args[0])[1]
result([table.data["PHA"][:3], table.columns["PHA"].format, table.columns["ENERGY"].unit])`;
    expect(python(script, path("edit.fits"))).toEqual([[-1, 42, 6], "J", "eV"]);
  });
});
