// The labels of sky images, against where astropy puts those coordinates.
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { open } from "../../packages/convert/dist/index.js";
import { look } from "../../packages/plot/test/look.ts";
import { hasTools, python, scratch } from "../support/tools.ts";

const path = scratch(afterAll);
const [COLUMNS, ROWS] = [120, 80];

/** The types, the centre, degrees a pixel, and the rotation. */
const SKIES = {
  plain: [["RA---TAN", "DEC--TAN"], [250.42, 36.46], 3e-4, 0],
  "across 0h and the equator": [["RA---SIN", "DEC--SIN"], [0.01, -0.02], 2e-3, 0],
  "turned on its side": [["RA---TAN", "DEC--TAN"], [83.6, -60], 0.05, 80],
  "upside down, in milliarcseconds": [["RA---TAN", "DEC--TAN"], [10.7, 41.3], 1e-6, 170],
  "declination first": [["DEC--TAN", "RA---TAN"], [-5.4, 120], 0.01, 0],
  galactic: [["GLON-CAR", "GLAT-CAR"], [0, 0], 0.5, 0],
};

function degreesOf(label) {
  const [whole, minutes = 0, seconds = 0] = label.match(/[\d.]+/g).map(Number);
  return (
    (label.startsWith("−") ? -1 : 1) *
    (label.includes("ʰ") ? 15 : 1) *
    (whole + minutes / 60 + seconds / 3600)
  );
}

describe.skipIf(!hasTools())("a sky image", () => {
  beforeAll(() =>
    python(
      `for name, (types, centre, size, angle) in json.loads(args[1]).items():
  cos, sin = size * np.cos(np.radians(angle)), size * np.sin(np.radians(angle))
  cards = dict(CTYPE1=types[0], CTYPE2=types[1], CRVAL1=centre[0], CRVAL2=centre[1], CRPIX1=50.0, CRPIX2=30.0, CD1_1=-cos, CD1_2=sin, CD2_1=sin, CD2_2=cos)
  fits.writeto(f"{args[0]}/{name}.fits", np.indices((${ROWS}, ${COLUMNS}), "f4")[0], fits.Header(cards))`,
      path(),
      JSON.stringify(SKIES),
    ),
  );

  test.each(Object.entries(SKIES))(
    "%s has its ticks where astropy finds their values",
    async (name, [, , size]) => {
      const dataset = await open(path(`${name}.fits`));
      const { box, xTicks, yTicks, texts, valueIn } = await look(dataset);
      await dataset.close();
      const pixels = [
        ...xTicks.map(({ x }) => [((x - box.x) / box.width) * COLUMNS - 0.5, -0.5]),
        ...yTicks.map(({ y }) => [-0.5, (1 - (y - box.y) / box.height) * ROWS - 0.5]),
      ];
      const world = python(
        `from astropy.wcs import WCS
wcs = WCS(fits.getheader(args[0]))
result(wcs.all_pix2world(json.loads(args[1]), 0)[:, [wcs.wcs.lng, wcs.wcs.lat]])`,
        path(`${name}.fits`),
        JSON.stringify(pixels),
      );
      const labels = texts.filter((text) => /^(Right|Decl|Galactic)/.test(text));
      const errors = [...xTicks, ...yTicks].map(({ text }, at) => {
        const isLatitude = /Decl|latitude/.test(labels[at < xTicks.length ? 0 : 1]);
        return Math.abs(((degreesOf(text) - world[at][Number(isLatitude)] + 540) % 360) - 180) / size;
      });
      expect(Math.min(xTicks.length, yTicks.length)).toBeGreaterThan(1);
      expect(Math.max(...errors)).toBeLessThan(0.02);
      expect(valueIn(0.5, 0.01)).toBeGreaterThan(ROWS - 3);
    },
  );
});
