// Radar files in xarray, netCDF4 and astropy, and what edits made there do on the way back.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { convert } from "../../packages/convert/dist/index.js";
import { readRecords } from "../../packages/datamap/dist/index.js";
import { collect, radarFile, splitRecords } from "../support/datamap.ts";
import {
  fitsErrors,
  hasCorpus,
  hasTools,
  netcdfErrors,
  PYTHON,
  python,
  ROOT,
  run,
  SHARED,
  sample,
  scratch,
} from "../support/tools.ts";

const path = scratch(afterAll);
const NAN = "NaN";

async function asNetcdf(name, to = "cdf5") {
  await convert(sample(`datamap/${name}`), path(`${name}.${to}`), { to, force: true });
  return path(`${name}.${to}`);
}

describe.skipIf(!hasTools())("in xarray", () => {
  test.each(["cdf2", "netcdf4"])("a beam of a %s file has v at the right time and gate", async (to) => {
    const script = `import xarray as xr
ds = xr.open_dataset(args[0])
v = ds.v.isel(time=ds.bmnum == 1)
one = v.sel(time="2024-02-29T23:59:49.999993", range_gate=3)
result([v.dims, v.time.values.astype(str), v.values, float(one), float(one.slant_range), v.units, ds.elv.values[0]])`;
    expect(python(script, await asNetcdf("radar.fitacf", to))).toEqual([
      ["time", "range_gate"],
      ["2024-02-29T23:59:43.999991000", "2024-02-29T23:59:49.999993000"],
      [
        [100, NAN, NAN, NAN, NAN, NAN, NAN, 107],
        [NAN, NAN, 302, 303, 304, NAN, NAN, NAN],
      ],
      303,
      180 + 3 * 45,
      "m s-1",
      [NAN, 29, NAN, NAN, NAN, 25, NAN, NAN],
    ]);
  });

  test("gates are right with an unsorted slist and a changing range, and a NaN is not masked", async () => {
    const script = `file = netCDF4.Dataset(args[0])
held = lambda name: [np.flatnonzero(~np.ma.getmaskarray(row)) for row in file[name][:]]
result([file["v"][:].compressed(), held("v"), held("elv"), file["pwr0"][:].count(axis=1), file["slant_range"][:, 1]])`;
    const gates = [[1, 2, 5], [], [0, 11]];
    expect(python(script, await asNetcdf("changing.fitacf"))).toEqual([
      [1, 2, 5, 200, 211],
      gates,
      gates,
      [8, 8, 12],
      [225, 225, 135],
    ]);
  });

  test("correlations are in C order, and other varying arrays share their counts", async () => {
    const script = `import xarray as xr
raw, grid = map(xr.open_dataset, args)
result([raw.acfd.dims, raw.acfd.values[0, 3, 2], raw.acfd.values[2, 1], raw.ltab.dims, raw.lag_entry_count.values,
        grid.time.values[1].astype(str), grid["vector.mlat"].dims, grid["vector.vel.median"].values,
        grid.vector_count.values, grid.vector_count.sample_dimension, grid.nvec.dims, grid.radar_count.values])`;
    const files = [await asNetcdf("radar.rawacf"), await asNetcdf("radar.grid")];
    expect(files.flatMap(netcdfErrors)).toEqual([]);
    expect(python(script, ...files)).toEqual([
      ["time", "range_gate", "lag", "complex"],
      [320, 321],
      [
        [2100, 2101],
        [2110, 2111],
        [NAN, NAN],
      ],
      ["lag_entry", "pulse_pair"],
      [4, 4, 3],
      "2015-03-01T20:02:00.250000000",
      ["vector"],
      [0, 1, 2, 200, 201],
      [3, 0, 2],
      "vector",
      ["radar"],
      [2, 1, 3],
    ]);
  });
});

test.skipIf(!hasTools())("astropy finds a row for each record, and the flags of each echo", async () => {
  const file = await asNetcdf("radar.fitacf", "fits");
  const script = `rows = fits.getdata(args[0], "fitacf")
result([rows["bmnum"], list(rows["slist"]), list(rows["gflg"]), rows["v"][3], rows["ltab"].shape])`;
  expect(fitsErrors(file)).toEqual([]);
  expect(python(script, file)).toEqual([
    [0, 1, 0, 1],
    [[1, 2, 5], [0, 7], [], [2, 3, 4]],
    [[1, 0, 1], [0, 1], [], [0, 1, 0]],
    [302, 303, 304],
    [4, 4, 2],
  ]);
});

describe.skipIf(!hasTools())("an edit", () => {
  /** Each starts from `ds` in xarray, or from `file` in netCDF4. One run of Python makes them all. */
  const EDITS = {
    saved: ["radar.fitacf", "ds"],
    beam: ["radar.fitacf", "ds.isel(time=ds.bmnum == 1)"],
    where: ["radar.fitacf", "ds.where(ds.bmnum == 1, drop=True)"],
    reversed: ["radar.grid", "ds.isel(time=[2, 1, 0])"],
    picked: ["radar.rawacf", "ds.isel(time=[2])"],
    unsorted: ["changing.fitacf", "ds.isel(time=[0])"],
    gates: ["radar.fitacf", "ds.isel(range_gate=slice(2, 6))"],
    lags: ["radar.rawacf", "ds.isel(lag=slice(0, 1))"],
    alone: ["radar.fitacf", "ds[['v']]"],
    shifted: ["radar.fitacf", "ds.assign_coords(time=ds.time + np.timedelta64(3600_000_010, 'us'))"],
    added: ["radar.fitacf", "ds.assign(mhz=ds.tfreq / 1000).assign_attrs(history='edited')"],
    cutVectors: ["radar.grid", "ds.isel(vector=slice(1, None))"],
    weak: ["changing.fitacf", "ds.assign(pwr0=ds.pwr0.where(ds.pwr0 < 1))"],
    value: ["radar.fitacf", "file['v'][3, 3] = -7; file['time.hr'][0] = 5"],
    newEcho: ["radar.fitacf", "file['v'][1, 4] = 9; file['p_l'][0, 1] = np.ma.masked"],
    noEcho: [
      "radar.fitacf",
      "for name in ('slist', 'gflg', 'v', 'p_l', 'elv'): file[name][0, 2] = np.ma.masked",
    ],
    both: ["radar.fitacf", "file['time'][0] = 0; file['time.mt'][1] = 0; file['slant_range'][0] = 1"],
    copy: ["changing.fitacf", "file['v_as_listed'][0, 0] = 77"],
    packed: ["radar.fitacf", "file['tfreq'].scale_factor = 0.001"],
  };

  beforeAll(async () => {
    for (const name of new Set(Object.values(EDITS).map(([file]) => file))) await asNetcdf(name);
    const script = `import shutil, xarray as xr
for name, (source, edit) in json.loads(args[1]).items():
    source, target = f"{args[0]}/{source}.cdf5", f"{args[0]}/{name}.nc"
    if edit.startswith("ds"):
        eval(edit, {"ds": xr.load_dataset(source), "np": np}).to_netcdf(target, format="NETCDF3_64BIT")
    else:
        with netCDF4.Dataset(shutil.copy(source, target), "a") as file: exec(edit)`;
    python(script, path(), JSON.stringify(EDITS));
  });

  async function back(name) {
    const { entries } = await convert(path(`${name}.nc`), path(`${name}.dmap`));
    const bytes = readFileSync(path(`${name}.dmap`));
    const records = await collect(readRecords(bytes));
    return {
      bytes,
      said: entries
        .filter(({ kind }) => kind !== "changed")
        .map(({ kind, path, message }) => `${kind} ${path}: ${message}`),
      scalar: (field) => records.map(({ scalars }) => scalars.get(field)?.value),
      array: (field) =>
        records.map(({ arrays }) => arrays.has(field) && Array.from(arrays.get(field).values)),
      records,
    };
  }

  test.each([
    ["saved", [0, 1, 2, 3]],
    ["beam", [1, 3]],
    ["where", [1, 3]],
    ["reversed", [2, 1, 0]],
    ["picked", [2]],
    ["unsorted", [0]],
  ])("that only picks records (%s) gives those records", async (name, rows) => {
    const originals = splitRecords(radarFile(EDITS[name][0]));
    const { bytes, said } = await back(name);
    expect(said).toEqual([]);
    expect(bytes).toEqual(Buffer.concat(rows.map((row) => originals[row])));
  });

  test("that cuts gates or lags keeps the rest in place", async () => {
    const { array, said } = await back("gates");
    expect([array("slist"), array("v")]).toEqual([
      [[2, 5], false, false, [2, 3, 4]],
      [[2, 5], false, false, [302, 303, 304]],
    ]);
    expect(array("pwr0")[0]).toEqual([Number.NaN, Number.NaN, 2, 3, 4, 5]);
    expect(said).toEqual(["warning /pwr0: some values that its lists need are missing, and are NaN"]);
    const acfd = (await back("lags")).records[0].arrays.get("acfd");
    expect([acfd.shape, Array.from(acfd.values)]).toEqual([
      [2, 1, 2],
      [0, 1, 300, 301],
    ]);
  });

  test("that masks the last gates of pwr0, or all, leaves it as long as nrang", async () => {
    const { array, said } = await back("weak");
    const masked = (count) => Array(count).fill(Number.NaN);
    expect(array("pwr0")).toEqual([[0, ...masked(7)], [0.5, ...masked(7)], masked(12)]);
    expect(said).toEqual(["warning /pwr0: some values that its lists need are missing, and are NaN"]);
  });

  test("that keeps only v still says which gates it is of", async () => {
    const { array, said } = await back("alone");
    expect(array("slist")).toEqual([[1, 2, 5], [0, 7], false, [2, 3, 4]]);
    expect(said).toContain("lost /fitacf/time: it is left out, and the time fields are gone");
  });

  test("to values shows, also where there was no echo", async () => {
    const changed = await back("value");
    expect([changed.array("v")[3], changed.scalar("time.hr"), changed.said]).toEqual([
      [302, -7, 304],
      [5, 23, 23, 23],
      [],
    ]);
    const { array, said } = await back("newEcho");
    expect([array("slist")[1], array("v")[1], array("p_l").slice(0, 2)]).toEqual([
      [0, 4, 7],
      [100, 9, 107],
      [
        [Number.NaN, 0.5, 1.25],
        [0, Number.NaN, 1.75],
      ],
    ]);
    expect(said).toContain("warning /gflg: some values that its lists need are missing, and are -128");
    const dropped = await back("noEcho");
    expect([dropped.array("slist")[0], dropped.array("elv")[0], dropped.said]).toEqual([
      [1, 5],
      [29, 25],
      [],
    ]);
  });

  test("to the time coordinate shows in the time fields", async () => {
    const { scalar, said } = await back("shifted");
    expect(["mo", "dy", "hr", "sc", "us"].map((part) => scalar(`time.${part}`)[1])).toEqual([3, 1, 0, 44, 1]);
    expect(said).toEqual([]);
  });

  test("that records cannot show is reported", async () => {
    const added = await back("added");
    expect([added.scalar("mhz")[0], added.scalar("sciconv")[0]]).toEqual([10.5, undefined]);
    expect(added.said).toEqual(["lost /: DataMap records have no place for its attributes (history)"]);
    expect((await back("both")).said).toEqual([
      "lost /slant_range: it is left out, and no longer follows from frang and rsep",
      "lost /fitacf/time: it disagrees with time.yr and the other time fields, which are written as they are",
    ]);
    expect((await back("copy")).said).toEqual(["warning /v_as_listed: it differs from v, which is used"]);
    expect((await back("cutVectors")).said[0]).toContain("vector_count does not add up to its 4 entries");
    const packed = await back("packed");
    expect([packed.scalar("tfreq:scale_factor")[0], packed.said[0]]).toEqual([
      0.001,
      expect.stringContaining("tfreq is packed"),
    ]);
  });
});

describe.skipIf(!hasCorpus()).each(["cdf5", "netcdf4", "fits"])("through %s", (to) => {
  const real = (name) => join(SHARED, "corpus/datamap", name);

  test("every real file returns byte for byte, and nothing is remarked on", async () => {
    for (const name of readdirSync(real(""))) {
      const there = await convert(real(name), path("real"), { to, force: true });
      const back = await convert(path("real"), path("real.dmap"), { force: true });
      const original = run("bzip2", ["-dcf", real(name)], { encoding: "buffer" }).stdout;
      expect([...there.entries, ...back.entries].filter(({ kind }) => kind !== "changed")).toEqual([]);
      expect(readFileSync(path("real.dmap")).equals(original), name).toBe(true);
    }
  });

  test("the independent readers find the values of real and awkward files", () => {
    const awkward = ["changing.fitacf", "radar.rawacf", "odd.dmap"].map((name) => sample(`datamap/${name}`));
    const check = [join(SHARED, "oracle/check.py"), real("pydarn_test.fitacf.bz2"), ...awkward];
    const { stdout } = run(PYTHON, ["-B", ...check, "--to", to, "--back"], { cwd: ROOT });
    expect(stdout).toBe("4 of 4 hold, 4 byte-identical, 0 without reference\n");
  });
});
