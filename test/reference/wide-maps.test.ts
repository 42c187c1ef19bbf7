// Cylindrical maps that run more than 180 degrees from their reference point, judged by astropy and xarray.
import { readFileSync } from "node:fs";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { convert } from "../../packages/convert/dist/index.js";
import { hasTools, python, scratch } from "../support/tools.ts";

const MAPS = {
  eastward: ["CAR", { CRPIX1: 1, CDELT1: 30 }],
  westward: ["CAR", { CRPIX1: 12.5, CDELT1: -30, CRVAL1: 15 }],
  apart: ["CAR", { CRPIX1: -200, CDELT1: 1 }],
  twice: ["CAR", { CRPIX1: 6, CDELT1: 60, CRVAL1: -90 }],
  inverted: ["CAR", { CRPIX1: 1, CDELT1: 30, LONPOLE: 180, LATPOLE: -90 }],
  equalArea: ["CEA", { CRPIX1: 1, CDELT1: 30, PV2_1: 1 }],
  mercator: ["MER", { CRPIX1: 1, CDELT1: 30 }],
};
const NAMES = Object.keys(MAPS);

/** Without its bounds check, WCSLIB reads a map on. */
const SKY = `import xarray
from astropy.wcs import WCS
def sky(name):
    header = fits.getheader(name)
    wcs = WCS(header)
    wcs.wcs.bounds_check(False, False)
    return wcs.pixel_to_world_values(*np.meshgrid(np.arange(header["NAXIS1"]), np.arange(header["NAXIS2"])))
def agree(a, b): return all(bool(np.all(np.abs((x - y + 180) % 360 - 180) < 1e-9)) for x, y in zip(a, b))
`;

describe.skipIf(!hasTools())("a map beyond the edge of its projection", () => {
  const path = scratch(afterAll);
  const said = async (input, output, options) =>
    (await convert(path(input), path(output), options)).entries.flatMap(({ kind, message }) =>
      kind === "changed" ? [] : message,
    );

  beforeAll(() => {
    const script = `for name, (code, cards) in json.loads(args[1]).items():
    header = fits.Header({"CTYPE1": "GLON-" + code, "CTYPE2": "GLAT-" + code, "CRPIX2": 2, "CDELT2": 10, **cards})
    fits.writeto(f"{args[0]}/{name}.fits", np.arange(48, dtype="f4").reshape(4, 12), header)`;
    python(script, path(), JSON.stringify({ ...MAPS, polar: ["CAR", { CRPIX1: 6, CDELT2: 50 }] }));
  });

  test.each([false, true])(
    "has astropy's positions and a warning, and returns (coordinates: %s)",
    async (coordinates) => {
      for (const name of NAMES) {
        const there = `${name}.${coordinates}.nc`;
        expect(await said(`${name}.fits`, there, { coordinates })).toEqual([
          expect.stringContaining("more than 180 degrees"),
        ]);
        expect(await said(there, `${there}.fits`)).toEqual([]);
        expect(readFileSync(path(`${there}.fits`)).equals(readFileSync(path(`${name}.fits`)))).toBe(true);
      }
      const script = `${SKY}def judge(name):
    data = xarray.open_dataset(f"{args[0]}/{name}.{args[1]}.nc")
    ours = [data[it].broadcast_like(data.PRIMARY).values for it in ("glon", "glat")]
    return [data.glon.ndim, agree(ours, sky(f"{args[0]}/{name}.fits")), bool(np.ptp(np.diff(ours[0])) < 1e-9)]
result([judge(name) for name in args[2:]])`;
      expect(python(script, path(), String(coordinates), ...NAMES)).toEqual(
        NAMES.map(() => [coordinates ? 2 : 1, true, true]),
      );
    },
  );

  test("keeps its positions when xarray slices the far part", async () => {
    for (const name of NAMES) await said(`${name}.fits`, `${name}.nc`);
    const cut = `import xarray
for name in args: xarray.open_dataset(name + ".nc").isel(glon=slice(7, None, 2)).to_netcdf(name + ".cut.nc")`;
    python(cut, ...NAMES.map(path));
    for (const name of NAMES) expect(await said(`${name}.cut.nc`, `${name}.cut.fits`)).toEqual([]);
    const script = `${SKY}result([agree(sky(name + ".cut.fits"), [it[:, 7::2] for it in sky(name + ".fits")]) for name in args])`;
    expect(python(script, ...NAMES.map(path))).toEqual(NAMES.map(() => true));
  });

  test("gets a warning if it runs beyond a pole", async () => {
    expect(await said("polar.fits", "polar.nc")).toEqual([expect.stringContaining("beyond a pole")]);
  });
});
