// Coordinates and times between FITS and CF, judged by astropy and xarray. The files are made by coordinates.py.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { convert } from "../../packages/convert/dist/index.js";
import { fitsErrors, hasCorpus, hasTools, PYTHON, ROOT, run, SHARED, scratch } from "../support/tools.ts";

function tools(command, folder, ...args) {
  const { status, stdout, stderr } = run(PYTHON, [
    join(ROOT, "test/support/coordinates.py"),
    command,
    folder,
    ...args,
  ]);
  if (status !== 0) throw new Error(stderr);
  return JSON.parse(stdout);
}

const notable = ({ entries }) => entries.flatMap(({ kind, message }) => (kind === "changed" ? [] : message));
const mentions = (...texts) => texts.map((text) => expect.stringContaining(text));

describe.skipIf(!hasTools())("between FITS and CF", () => {
  const IMAGES = ["alma", "aips", "plane", "slit", "allsky", "aitoff", "hst", "tiled", "movie"];
  const TABLES = ["events", "gti", "utc", "leap", "wild"];
  const GRIDS = ["regular", "packed", "ncep", "posix", "old", "model", "months", "spectrum"];
  const FOLLOWED =
    `alma.resaved alma.sliced alma.reversed alma.picked alma.transposed alma.renamed alma.irregular
aips.sliced allsky.sliced hst.sliced movie.sliced`.split(/\s/);
  const path = scratch(afterAll);
  const said = {};
  let [seen, edited] = [];

  const step = async (input, output, options) => {
    said[output] = notable(await convert(path(input), path(output), options));
  };

  beforeAll(async () => {
    tools("make", path());
    for (const name of [...IMAGES, ...TABLES]) {
      for (const to of ["cdf5", "netcdf4", "hdf5"]) {
        await step(`${name}.fits`, `${name}.${to}`, { to });
        await step(`${name}.fits`, `${name}.all.${to}`, { to, coordinates: true });
      }
    }
    for (const name of GRIDS) await step(`${name}.nc`, `${name}.nc.fits`);
    const outputs = IMAGES.flatMap((name) => [`${name}.cdf5`, `${name}.all.cdf5`, `${name}.all.netcdf4`]);
    seen = tools("judge_cf", path(), ...outputs);
    for (const name of seen.edits) await step(`${name}.nc`, `${name}.fits`);
    for (const name of ["moved", "turned"]) await step(`regular.${name}.fits`, `regular.${name}.nc`);
    edited = tools("judge_edits", path(), ...FOLLOWED);
  });

  test.each([
    ["alma", [null, null, "frequency", "stokes"], ["ra", "dec"]],
    ["aips", [null, null, "velocity", "stokes"], ["ra", "dec"]],
    ["plane", [null, null, "frequency", "stokes"], ["ra", "dec"]],
    ["slit", ["wavelength", null, null], ["wavelength", "ra", "dec"]],
    ["allsky", ["glon", "glat"], []],
    ["aitoff", [null, null], ["glon", "glat"]],
    ["hst", new Array(6).fill(null), ["SCI_ra", "SCI_dec", "SCI_ra", "SCI_dec", "RA_ra", "RA_dec"]],
    ["tiled", [null, null, "frequency"], ["ra", "dec"]],
    ["movie", ["time"], []],
  ])("%s has astropy's separable axes, and the others with --coordinates", (name, plain, more) => {
    expect(Object.values(seen.axes[`${name}.cdf5`])).toEqual(plain);
    for (const to of ["cdf5", "netcdf4"]) {
      expect(Object.values(seen.axes[`${name}.all.${to}`])).toEqual([...more, ...plain.slice(more.length)]);
      expect(said[`${name}.all.${to}`]).toEqual([]);
    }
  });

  test("xarray selects a plane by frequency", () => {
    const attributes = { units: "Hz", reference_frame: "LSRK", source: expect.stringContaining("derived") };
    expect(seen.plane).toMatchObject([["stokes", "frequency", "y", "x"], true, attributes, "Jy/beam"]);
  });

  test("images with the same coordinates share them, and a map's longitudes do not jump", () => {
    expect(seen.dimensions).toEqual({
      SCI: ["SCI_y", "SCI_x"],
      ERR: ["SCI_y", "SCI_x"],
      RA: ["RA_y", "RA_x"],
    });
    expect(seen.longitudes).toEqual(Array.from({ length: 12 }, (_, at) => 165 - 30 * at));
  });

  test("xarray decodes astropy's instants, and events get their positions", () => {
    expect(Math.max(...Object.values(seen.seconds))).toBeLessThan(1e-6);
    expect(seen.scales).toEqual(["TT", "UTC", "TAI"]);
    expect(seen.list).toBeLessThan(1e-9);
    expect([said["utc.cdf5"], said["leap.cdf5"]]).toEqual([[], mentions("a leap second falls among")]);
  });

  test("what xarray would fail on stays plain numbers, with a warning", () => {
    expect(seen.kept).toEqual([
      { units: "s", original_units: "s since launch" },
      { units: "months", original_units: "months since 2000-01-01" },
      { units: "s" },
    ]);
    expect([...said["gti.cdf5"], ...said["wild.cdf5"]]).toEqual(
      mentions("launch", "months", "years 1 to 9999"),
    );
  });

  test.each([...IMAGES, ...TABLES].filter((name) => name !== "tiled"))(
    "%s returns byte for byte",
    async (name) => {
      for (const there of ["cdf5", "netcdf4", "hdf5"].flatMap((to) => [
        `${name}.${to}`,
        `${name}.all.${to}`,
      ])) {
        await step(there, `${there}.fits`);
        expect([
          readFileSync(path(`${there}.fits`)).equals(readFileSync(path(`${name}.fits`))),
          said[`${there}.fits`],
        ]).toEqual([true, []]);
      }
    },
  );

  test("positions stay from one CF file to the next", async () => {
    await step("alma.all.netcdf4", "alma.again", { to: "cdf5" });
    expect(readFileSync(path("alma.again")).equals(readFileSync(path("alma.all.cdf5")))).toBe(true);
  });

  test.each(FOLLOWED)("the keywords follow xarray: %s", (name) => {
    expect(edited.errors[name]).toBeLessThan(1e-11);
    expect(said[`${name}.fits`]).toEqual(
      name === "alma.irregular" ? mentions("other world coordinates") : [],
    );
    expect(fitsErrors(path(`${name}.fits`))).toEqual(fitsErrors(path(`${name.split(".")[0]}.fits`)));
  });

  test("the keywords follow new values, and an edited keyword counts", () => {
    for (const ratio of edited.doppler) expect(ratio).toBeCloseTo(1.001, 12);
    expect(edited.shifted[0]).toBeCloseTo(84.1, 10);
    expect(edited.keyword).toEqual([1e11, 30]);
    expect(edited.rebased).toEqual(["ms", expect.closeTo(0, 5)]);
    const alone = Object.fromEntries(
      ["resaved", "sliced", "picked", "shifted", "keyword"].map((it) => [it, ["PRIMARY"]]),
    );
    expect(edited.hdus).toEqual({ ...alone, warped: ["PRIMARY", "dec"], irregular: ["PRIMARY", "WCS-TAB"] });
  });

  test("an edit that no keywords can say is reported", () => {
    expect(said["alma.warped.fits"]).toEqual(mentions("cannot follow the edit of dec"));
    expect([said["alma.scattered.fits"], edited.scattered]).toEqual([
      mentions("would be wrong"),
      [null, null],
    ]);
  });

  test.each([
    [
      "regular",
      { types: ["LON", "LAT", "LEVE-TAB", "TIME"], units: ["deg", "deg", "hPa", "h"], scale: "utc" },
    ],
    ["packed", { types: ["AX_R-TAB", "LAT", "AX_V-TAB", ""] }],
    ["ncep", { types: ["LON", "LAT", "TIME-TAB"], scale: "utc" }],
    ["posix", { scale: "ut1" }],
    ["old", { scale: "utc" }],
    ["model", { types: ["LON", "LAT", "ELAPSED"], units: ["deg", "deg", "d"] }, "no 360_day calendar"],
    ["months", { types: ["LON", "LAT", "ELAPSED"] }, "months are no fixed"],
    ["spectrum", { types: ["FREQ", "AX__LAT"], units: ["Hz", "km"] }],
  ])("astropy finds the coordinates of %s.nc, which returns", async (name, expected, ...warnings) => {
    const seconds = expected.scale ? { seconds: 0 } : {};
    expect(seen.fits[name]).toMatchObject({ ...expected, ...seconds, same: true });
    expect([said[`${name}.nc.fits`], fitsErrors(path(`${name}.nc.fits`))]).toEqual([
      mentions(...warnings),
      [],
    ]);
    await step(`${name}.nc.fits`, `${name}.back`, { to: "cdf5" });
    expect([
      readFileSync(path(`${name}.back`)).equals(readFileSync(path(`${name}.nc`))),
      said[`${name}.back`],
    ]).toEqual([true, []]);
  });

  test("units are respelt, and coordinate variables follow edited keywords", () => {
    expect(seen.bunit).toBe("m s-1");
    expect(edited.moved).toEqual([[0, 45], "2023-02-25T06:00:00.000000000", ["units"]]);
    expect([edited.turned, said["regular.turned.nc"]]).toEqual([
      [-180, 0.5, -180],
      mentions("stay as attributes"),
    ]);
  });
});

test.skipIf(!hasCorpus())(
  "the corpus gets astropy's coordinates or a warning, and returns",
  async ({ onTestFinished }) => {
    const path = scratch(onTestFinished);
    const folder = join(SHARED, "corpus/fits");
    const described = (name) =>
      name.endsWith(".gz") || /(CTYPE|CTYP)\d+ *=/.test(readFileSync(join(folder, name), "latin1"));
    const names = readdirSync(folder).filter(described);
    const said = {};
    for (const name of names) {
      said[name] = notable(
        await convert(join(folder, name), path(`${name}.nc`), { to: "cdf5", coordinates: true }),
      );
      await convert(path(`${name}.nc`), path(`${name}.back`), { to: "fits" });
      await convert(join(folder, name), path(`${name}.copy`), { to: "fits" });
      expect([name, readFileSync(path(`${name}.back`)).equals(readFileSync(path(`${name}.copy`)))]).toEqual([
        name,
        true,
      ]);
    }
    const files = ["chandra_time.fits", ...names].map((name) => join(folder, name));
    const { found, chandra } = tools("corpus", path(), ...files);
    const axes = names.flatMap((name) =>
      Object.entries(found[name]).map(([axis, variable]) => [`${name} ${axis}`, variable]),
    );
    expect(axes.filter(([, variable]) => variable).length).toBeGreaterThan(35);
    expect(axes.flatMap(([axis, variable]) => (variable ? [] : axis))).toEqual([
      "dist_lookup.fits.gz SCI RA---TAN-SIP",
      "dist_lookup.fits.gz SCI DEC--TAN-SIP",
    ]);
    expect(said["dist_lookup.fits.gz"]).toEqual(mentions("CPDIS1 = 'Lookup' is not supported"));
    expect(chandra).toEqual([expect.closeTo(0, 6), "TT", "tt"]);
  },
);
