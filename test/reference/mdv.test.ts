// Other people's readers judge what MDV becomes, and what becomes MDV.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { convert } from "../../packages/convert/dist/index.js";
import { MAPS, mdvFile, PLAIN_FILES } from "../support/mdv-files.ts";
import {
  fitsErrors,
  hasCorpus,
  hasTools,
  netcdfErrors,
  python,
  ROOT,
  run,
  SHARED,
  sample,
  scratch,
} from "../support/tools.ts";

const path = scratch(afterAll);
const CARRIERS = ["cdf5", "cdf2", "netcdf4", "fits"];

/** `positions(data, name)` is where pyproj puts a field's cells, and `apart` how far, in metres, two such are at most. */
const PYPROJ = `import pyproj
def positions(data, name):
    field = data[name]
    crs = pyproj.CRS.from_cf(data[field.grid_mapping].__dict__)
    y, x = (data[axis][:].astype(float) * {"km": 1000, "m": 1}[data[axis].units] for axis in field.dimensions[-2:])
    return pyproj.Transformer.from_crs(crs, crs.geodetic_crs, always_xy=True).transform(*np.meshgrid(x, y))
def ours(data, name):
    return [data[next(it for it in data[name].coordinates.split() if it.startswith(part))][:] for part in ("lon", "lat")]
earth = pyproj.Geod(a=6378137, b=6378137)
def apart(a, b): return float(np.max(earth.inv(*a, *b)[2]))
`;

describe.skipIf(!hasTools())("MDV and the reference tools", () => {
  test("pyproj accepts every projection, and puts each cell within a millimetre of where we do", async () => {
    await convert(mdvFile(PLAIN_FILES.maps), path("maps.nc"), { coordinates: true });
    const script = `${PYPROJ}data = netCDF4.Dataset(args[0])
result({name: apart(positions(data, name), ours(data, name)) for name, it in data.variables.items() if it.ndim == 4})`;
    const distances = Object.entries(python(script, path("maps.nc")));
    expect(distances).toHaveLength(Object.keys(MAPS).length);
    expect(distances.filter(([, metres]) => !(metres < 0.001))).toEqual([]);
  });

  test("the header's numbers mean what LROSE takes them to", async () => {
    await convert(mdvFile(PLAIN_FILES.maps), path("meant.nc"), { coordinates: true });
    const script = `${PYPROJ}data = netCDF4.Dataset(args[0])
x, y = np.meshgrid(np.arange(4) * 450e3 - 900e3, np.arange(3) * 700e3 - 700e3)
def proj(text): return pyproj.Proj(text + " +R=6378137")(x, y, inverse=True)
def origin(name): return [part[1, 2] for part in ours(data, name)]
turned = earth.fwd(0 * x - 105, 0 * x + 40, np.degrees(np.arctan2(x + 250e3, y - 150e3)) + 30, np.hypot(x + 250e3, y - 150e3))[:2]
result([
    apart(ours(data, "lambertSouth"), proj("+proj=lcc +lat_0=-35 +lon_0=150 +lat_1=-20 +lat_2=-50 +y_0=150000 +x_0=-250000")),
    apart(ours(data, "southPole"), proj("+proj=stere +lat_0=-90 +lon_0=20")),
    apart(ours(data, "perspective"), proj("+proj=nsper +lat_0=10 +lon_0=-75 +h=35785863")),
    apart(ours(data, "flatTurned"), turned),
    apart(origin("polarOffCentre"), [10, 60]),
    apart(origin("obliqueOffCentr"), [2, 48]),
])`;
    expect(python(script, path("meant.nc"))).toEqual(Array(6).fill(expect.closeTo(0, 2)));
  });

  test("a radar's gates lie along their azimuth, nearer than their slant range", async () => {
    await convert(
      mdvFile({
        fields: [{ ...MAPS.flat, proj_type: 9, grid_minx: 100, grid_miny: 30, grid_dy: 1, levels: [0, 60] }],
      }),
      path("ppi.nc"),
      { coordinates: true },
    );
    const script = `${PYPROJ}lon, lat = ours(netCDF4.Dataset(args[0]), "F")
result([earth.inv(-105, 40, lon[level, 0, 0], lat[level, 0, 0])[::2] for level in (0, 1)])`;
    expect(python(script, path("ppi.nc"))).toEqual([
      [expect.closeTo(30, 6), expect.closeTo(99995, -1)],
      [expect.closeTo(30, 6), expect.closeTo(49495, -1)],
    ]);
  });

  test("CF projections keep their cells in place, on other spheres and with scales that MDV lacks", async () => {
    const make = `import pyproj
data = netCDF4.Dataset(args[0], "w", format="NETCDF3_CLASSIC")
for axis, values in {"y": [9e5, 6e5, 3e5], "x": [-1e6, 0, 1e6, 2e6]}.items():
    data.createDimension(axis, len(values))
    data.createVariable(axis, "f8", (axis,))[:] = values
    data[axis].setncatts({"units": "m", "standard_name": f"projection_{axis}_coordinate"})
for name, text in {
    "lcc": "+proj=lcc +lat_0=38.5 +lon_0=262.5 +lat_1=38.5 +lat_2=38.5 +R=6371229",
    "polar": "+proj=stere +lat_0=-90 +lat_ts=-71 +lon_0=10 +x_0=2e6 +R=6370000",
    "merc": "+proj=merc +lat_ts=20 +lon_0=-150 +y_0=1e5 +R=6371000",
    "aea": "+proj=aea +lat_0=52 +lon_0=10 +lat_1=40 +lat_2=60 +x_0=4321000 +y_0=3210000 +R=6378137",
}.items():
    mapping = {key: value for key, value in pyproj.CRS(text).to_cf().items() if key != "crs_wkt"}
    data.createVariable(name + "_crs", "i4").setncatts(mapping)
    data.createVariable(name, "f4", ("y", "x"))[:] = 1
    data[name].grid_mapping = name + "_crs"
data.close()`;
    python(make, path("cf.nc"));
    await convert(path("cf.nc"), path("cf.mdv"), { residue: false });
    await convert(path("cf.mdv"), path("cf-back.nc"));
    await convert(path("cf.nc"), path("cf-placed.nc"), { coordinates: true });
    const script = `${PYPROJ}before, after, placed = map(netCDF4.Dataset, args)
names = ["lcc", "polar", "merc", "aea"]
result([apart([part[::-1] for part in positions(before, it)], positions(after, it)) for it in names] + [apart(positions(before, it), ours(placed, it)) for it in names])`;
    const distances = python(script, path("cf.nc"), path("cf-back.nc"), path("cf-placed.nc"));
    expect(distances.map((metres) => metres < 1)).toEqual(Array(8).fill(true));
  });

  test.each(["cdf5", "cdf2"])(
    "netCDF4 and xarray mask both bad and missing values in %s, and nothing else",
    async (to) => {
      await convert(mdvFile(PLAIN_FILES.encodings), path(`masks.${to}`), { to });
      const script = `import xarray
data, decoded = netCDF4.Dataset(args[0]), xarray.open_dataset(args[0])
names = ["bytes", "shorts", "floats", "colours", "unmarked"]
result([[np.flatnonzero(np.isnan(np.ma.filled(source[it][:].astype(float), np.nan))) for it in names] for source in (data, {it: decoded[it].values for it in names})] + [str(decoded.time.values[0])])`;
      const masked = [[0, 1, 3], [0, 1], [0, 1, 2], [], []];
      expect(python(script, path(`masks.${to}`))).toEqual([masked, masked, "2024-07-03T12:00:00.000000000"]);
      expect(netcdfErrors(path(`masks.${to}`))).toEqual([]);
    },
  );

  test("astropy finds a radar's physical values in valid FITS", async () => {
    await convert(sample("radar.mdv"), path("radar.fits"));
    expect(python(`result(fits.getdata(args[0], "DBZ").ravel()[:4])`, path("radar.fits"))).toEqual([
      "NaN",
      "NaN",
      -26,
      -23,
    ]);
    expect(fitsErrors(path("radar.fits"))).toEqual([]);
  });

  test("edits made with netCDF4 show in the MDV headers", async () => {
    await convert(sample("radar.mdv"), path("edited.nc"));
    python(
      `with netCDF4.Dataset(args[0], "a") as data:
    data["time"][0] += 60
    data["range"][:] = data["range"][:] * 1000
    data["range"].units = "m"
    data["VEL"].units = "knots"
    data["elevation"][1] = 2
    data.radar_name = "OTHER"`,
      path("edited.nc"),
    );
    await convert(path("edited.nc"), path("edited.mdv"));
    const [before, after] = [sample("radar.mdv"), path("edited.mdv")].map((name) => readFileSync(name));
    expect([
      after.readInt32BE(28) - before.readInt32BE(28),
      after.readFloatBE(1024 + 204),
      after.readFloatBE(1856 + 516),
    ]).toEqual([60, 0.5, 2]);
    expect([after.toString("latin1", 1440 + 364, 1440 + 370), after.includes("OTHER\0")]).toEqual([
      "knots\0",
      true,
    ]);
  });
});

describe.skipIf(!hasCorpus())("MDV and the corpus", () => {
  const ORACLE = `sys.dont_write_bytecode = True\nsys.path.insert(0, ${JSON.stringify(join(SHARED, "oracle"))})\nimport mdv\n`;
  const CUT = "example_mdv_grid.mdv";
  const whole = () =>
    readdirSync(join(SHARED, "corpus/mdv"))
      .filter((name) => name !== CUT)
      .map((name) => join(SHARED, "corpus/mdv", name));

  test.each(CARRIERS)("every header member, level, value and chunk returns through %s", async (to) => {
    const pairs = [];
    for (const [index, file] of whole().entries()) {
      const [there, back] = [path(`${index}.${to}`), path(`${index}.${to}.mdv`)];
      await convert(file, there, { to });
      await convert(there, back);
      await convert(back, there, { to, force: true });
      await convert(there, `${back}.again`, { to: "mdv" });
      expect(readFileSync(`${back}.again`).equals(readFileSync(back))).toBe(true);
      pairs.push(file, back);
    }
    const script = `${ORACLE}storage = {"field_data_offset", "volume_size", "compression_type", "encoding_type"}
def facts(name):
    file = mdv.read(name)
    fields = [({key: it["header"][key] for key in it["header"].keys() - storage}, it["levels"].tobytes(), it["stored"].tobytes()) for it in file["fields"]]
    return file["master"], fields, file["chunks"]
result([facts(a) == facts(b) for a, b in zip(args[::2], args[1::2])])`;
    expect(python(script, ...pairs)).toEqual(Array(9).fill(true));
  });

  test("independent readers find the values of each file in netCDF, and back", () => {
    writeFileSync(path("wide.mdv"), mdvFile(PLAIN_FILES.wide));
    const files = [...whole().filter((name) => /191635|225715|_vil_|_rhi/.test(name)), path("wide.mdv")];
    expect(
      run(join(SHARED, "oracle/check.py"), [...files, "--to", "cdf2", "--back"], { cwd: ROOT }).stdout,
    ).toContain("5 of 5 hold");
  });

  test("the cut file is refused, with the number of absent bytes", async () => {
    await expect(convert(join(SHARED, "corpus/mdv", CUT), path("cut.nc"))).rejects.toThrow(
      "(355222 are absent)",
    );
  });

  test("ERA-Interim has the right values at the right latitudes and levels", async () => {
    const source = join(SHARED, "corpus/netcdf/eraint_uvz.nc");
    await convert(source, path("era.mdv"));
    const script = `${ORACLE}import xarray
data = xarray.open_dataset(args[0])
def steps_off(field):
    header = field["header"]
    name, month = header["field_name"].split("_month")
    lat, lon = (header["grid_min" + axis] + np.arange(header["n" + axis]) * header["grid_d" + axis] for axis in "yx")
    want = data[name].sel(month=int(month), level=field["levels"], latitude=lat, longitude=lon).values
    unmasked = not np.isin(field["stored"], [header["bad_data_value"], header["missing_data_value"]]).any()
    return [header["vlevel_type"], lat[0], unmasked, np.abs(field["stored"].astype(float) * header["scale"] + header["bias"] - want).max() / abs(header["scale"])]
result([steps_off(field) for field in mdv.read(args[1])["fields"]])`;
    expect(python(script, source, path("era.mdv"))).toEqual(
      Array(6).fill([3, -90, true, expect.closeTo(0, 1)]),
    );
  });
});
