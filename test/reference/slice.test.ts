// astropy judges the world coordinates of sliced images.
import { writeFileSync } from "node:fs";
import { afterAll, describe, expect, test } from "vitest";
import { convert } from "../../packages/convert/dist/index.js";
import { be, card, extension, join, primary } from "../support/files.ts";
import { fitsErrors, hasTools, python, scratch } from "../support/tools.ts";

const SKY = { CTYPE1: "RA---TAN", CTYPE2: "DEC--TAN", CRVAL1: 83.6, CRVAL2: 22.1, CRPIX1: 4.5, CRPIX2: 2.5 };
const SCALE = { CDELT1: -0.1, CDELT2: 0.2 };
const HEADERS = {
  CDELT: { ...SKY, ...SCALE },
  CROTA: { ...SKY, ...SCALE, CROTA2: 30.5 },
  PC: { ...SKY, ...SCALE, PC1_2: 0.3, PC2_1: -0.2, PC2_2: 0.9 },
  CD: { ...SKY, CD1_1: -0.1, CD1_2: 0.03, CD2_1: 0.02, CD2_2: 0.1 },
  DEFAULTS: { CTYPE1: "X", CTYPE2: "Y", CRVAL1: 5.5 },
  ALTERNATE: { ...SKY, ...SCALE, CTYPE1A: "U", CTYPE2A: "V", CRPIX1A: 1.5, CDELT2A: 3.5 },
};

describe.skipIf(!hasTools())("sliced FITS images", () => {
  const path = scratch(afterAll);
  const image = { bitpix: 16, axes: [9, 7], data: be("i2", ...Array(63).keys()) };
  const cards = (header) => Object.entries(header).map(([keyword, value]) => card(keyword, value));

  test.each([["fits"], ["cdf5"]])(
    "every pixel keeps its world coordinates, also by way of %s",
    async (to) => {
      const extensions = Object.entries(HEADERS).map(([EXTNAME, header]) =>
        extension("IMAGE", cards({ EXTNAME, ...header }), image),
      );
      writeFileSync(
        path(`${to}.fits`),
        join(primary(cards({ EXTEND: true, ...HEADERS.CD }), image), ...extensions),
      );
      const prefixes = ["", ...Object.keys(HEADERS).map((name) => `${name}_`)];
      const slice = Object.fromEntries(
        prefixes.flatMap((it) => [
          [`${it}x`, { start: 2, step: 3 }],
          [`${it}y`, { start: 1, stop: 6, step: 2 }],
        ]),
      );
      await convert(path(`${to}.fits`), path(`${to}.part`), { to, slice });
      await convert(path(`${to}.part`), path(`${to}.back.fits`));
      const script = `from astropy.wcs import WCS
def off(whole, part, key):
    y, x = np.indices(part.data.shape).reshape(2, -1)
    was = np.divmod(part.data.ravel(), 9)
    return np.abs(np.subtract(WCS(part.header, key=key).all_pix2world(x, y, 0), WCS(whole.header, key=key).all_pix2world(was[1], was[0], 0))).max()
pairs = list(zip(*map(fits.open, args)))
result([pairs[0][1].data, [off(*pair, " ") for pair in pairs] + [off(*pairs[-1], "A")]])`;
      expect(python(script, path(`${to}.fits`), path(`${to}.back.fits`))).toEqual([
        [
          [11, 14, 17],
          [29, 32, 35],
          [47, 50, 53],
        ],
        Array(8).fill(expect.closeTo(0, 9)),
      ]);
      expect(fitsErrors(path(`${to}.back.fits`))).toEqual([]);
    },
  );
});
