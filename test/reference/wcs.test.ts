// sciconv/wcs, judged by astropy.wcs, astropy.time, astropy.units and udunits2.
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { openFits } from "../../packages/fits/dist/index.js";
import { cfTimeUnits, fromUdunits, readWcs, toUdunits } from "../../packages/wcs/dist/index.js";
import { LEAP_DAYS } from "../../packages/wcs/dist/time/scales.js";
import { IN_CAPITALS, PREFIXES, UNITS, WORDS } from "../../packages/wcs/dist/units/symbols.js";
import { hasTools, PYTHON, python, ROOT, run, scratch } from "../support/tools.ts";

const PROJECTIONS = `AZP SZP TAN STG SIN ARC ZPN ZEA AIR CYP CEA CAR MER SFL PAR MOL AIT COP COE COD COO BON PCO TSC CSC QSC HPX NCP GLS`;
const GROUPS = `${PROJECTIONS} forms tables SIP TPV TNX ZPX spectral AIPS TAB`.split(" ");

/** In degrees on the sky, and as a fraction elsewhere. */
function errorOf({ sky, world }, ours, axis, at) {
  const apart = Math.abs(ours[axis][at] - world[axis][at]);
  if (!sky?.includes(axis)) return apart / Math.abs(world[axis][at]);
  return axis === sky[0] ? apart * Math.cos((world[sky[1]][at] * Math.PI) / 180) : apart;
}

describe.skipIf(!hasTools())("generated headers", () => {
  const path = scratch(afterAll);
  let cases = [];
  beforeAll(() => {
    const { stdout, stderr } = run(PYTHON, [join(ROOT, "test/support/wcs_cases.py"), path()]);
    expect(stderr).toBe("");
    cases = JSON.parse(stdout);
  });

  test.each(GROUPS)("%s agrees with astropy, and leads back to the pixels", async (group) => {
    let compared = 0;
    for (const example of cases.filter((it) => it.group === group)) {
      const { header, options, pixels, invalid, doubt } = example;
      const file = example.file && (await openFits(example.file));
      const wcs = await readWcs(file?.hdus[0].cards ?? header, { ...options, tables: file?.tables });
      await file?.close();
      const label = JSON.stringify(header);
      expect(wcs.warnings, label).toEqual(invalid || doubt ? [expect.stringContaining(doubt ?? "")] : []);
      const world = wcs.toWorld(pixels);
      const back = wcs.toPixel(world);
      expect([...world[0]].map(Number.isNaN), label).toEqual(example.world[0].map((it) => it === null));
      const points = [...pixels[0].keys()].filter((at) => example.world[0][at] !== null);
      const worst = (measure) =>
        Math.max(0, ...points.flatMap((at) => pixels.map((_, axis) => measure(axis, at))));
      // WCSLIB has an older Planck constant.
      expect(
        worst((axis, at) => errorOf(example, world, axis, at)),
        label,
      ).toBeLessThan(header.CTYPE1 === "ENER-V2F" ? 1e-8 : 1e-9);
      compared += points.length;
      const scale = Math.abs(header.CDELT1 ?? 0.001);
      // A cube's faces may lie left of the first or right of it, and come back on the right.
      if (/SC$/.test(group) && scale > 0.2) continue;
      // CSC is in single precision, which is 1e-5 degrees.
      expect(
        worst((axis, at) => Math.abs(back[axis][at] - pixels[axis][at])),
        label,
      ).toBeLessThan(group === "CSC" ? 1e-5 / scale : 1e-6);
    }
    expect(compared).toBeGreaterThan(100);
  });
});

describe.skipIf(!hasTools())("time", () => {
  test("every form of the reference gives astropy's instant, and the leap seconds are ERFA's", () => {
    const headers = [
      [{ MJDREF: 50814, TIMESYS: "TT" }, [50814, 0], 0],
      [
        { MJDREFI: 51910, MJDREFF: 7.428703703703703e-4, MJDREF: 3, TIMESYS: "TT" },
        [51910, 7.428703703703703e-4],
        0,
      ],
      [{ MJDREF: 49353.25, MJDREFI: 3, JDREF: 4, TIMEZERO: 3.378, TIMESYS: "TDT" }, [49353.25, 0], 3.378],
      [
        { JDREFI: 2457000, JDREFF: 0.125, DATEREF: "1999-01-01", TIMEUNIT: "d", TIMEOFFS: -1.5 },
        [56999.5, 0.125],
        -129600,
      ],
      [{ JDREF: 2451545, TIMEZERI: 400000000, TIMEZERF: 0.25 }, [51544.5, 0], 400000000.25],
      [{ DATEREF: "1500-03-01T12:00:00.5" }, [-131018, 0.5], 0.5],
    ];
    const script = `import erfa
from astropy.time import Time, TimeDelta
instants = [Time(*mjd, format="mjd", scale="tt", precision=6) + TimeDelta(offset, format="sec") for _, mjd, offset in json.loads(args[0])]
result([[it.iso for it in instants], [erfa.cal2jd(year, month, 1)[1] for year, month, _ in erfa.leap_seconds.get() if (year, month) > (1972, 1)]])`;
    const [instants, leaps] = python(script, JSON.stringify(headers));
    expect(headers.map(([header]) => cfTimeUnits(header, "s").units)).toEqual(
      instants.map((it) => `seconds since ${it.replace(/\.?0*$/, "")}`),
    );
    expect(LEAP_DAYS).toEqual(leaps);
  });
});

describe.skipIf(!hasTools())("units", () => {
  /** What astropy takes each FITS unit for, in UDUNITS's base units. */
  const inSi = (units) =>
    python(
      `from astropy import units
def spelt(text):
    unit = units.Unit("hyr" if text == "cy" else text, format="generic").decompose()
    names = dict(ct="count", bit="bit")
    return " ".join([repr(unit.scale)] + [f"{names.get(base.name, base.name)}{power}" for base, power in zip(unit.bases, unit.powers)])
result([spelt(text) for text in json.loads(args[0])])`,
      JSON.stringify(units),
    );

  /** One udunits2 converts each pair; it answers a question that it cannot with an error. */
  function expectEqualInUdunits(pairs) {
    const { stdout, stderr } = run("udunits2", [], {
      input: pairs.map((pair) => `${pair.join("\n")}\n`).join(""),
    });
    expect(stderr).toBe("");
    const factors = [...stdout.matchAll(/You want: +\S+ .* = (\S+) /g)].map(([, factor]) => Number(factor));
    expect(factors.length).toBe(pairs.length);
    expect(pairs.filter((_, at) => !(Math.abs(factors[at] - 1) < 1e-5))).toEqual([]);
  }

  const symbols = [...UNITS.values()].flatMap(({ fits, metric }) =>
    ["", ...(metric && !/^(a|bit|byte)$/.test(fits) ? PREFIXES.keys() : [])].map((prefix) => prefix + fits),
  );
  const compounds = `erg/s/cm**2/Angstrom; 10**-17 erg/(s cm^2); 10^3 m.s-1; 10**(2)km**(-2); /s; count/s; ct/arcsec2; m2.s; K km/s; km/(s Mpc); deg**2; mas/yr; kg*m^(+2)`;

  test("udunits2 takes every unit that we translate for what astropy does", () => {
    const units = [...symbols, ...compounds.split("; ")].filter((it) => toUdunits(it) !== undefined);
    expect(units.length).toBeGreaterThan(550);
    expectEqualInUdunits(inSi(units).map((si, at) => [`1 ${toUdunits(units[at])}`, si]));
  });

  test("udunits2 accepts what the words and capitals of real files become", () => {
    const units = [
      ...[...WORDS.keys()].flatMap((word) => [word, `${word.toUpperCase()}S`]),
      ...IN_CAPITALS.keys(),
    ];
    const spelt = units.flatMap((it) => toUdunits(it) ?? []);
    expect(spelt.length).toBeGreaterThan(units.length - 5);
    expectEqualInUdunits(spelt.map((it) => [`1 ${it}`, it]));
  });

  test("astropy takes every unit that we translate for what udunits2 does", () => {
    const more =
      "degrees_east; degree_N; meters/second; millibars; mm/hr; kg m-2 s-1; m**2 s**-2; 1e-3 kelvin; Julian_years; days";
    const units = [...symbols.flatMap((it) => toUdunits(it) ?? []), ...more.split("; ")];
    const spelt = units.map(fromUdunits);
    expect(units.filter((_, at) => !spelt[at])).toEqual([]);
    expectEqualInUdunits(inSi(spelt).map((si, at) => [`1 ${units[at]}`, si]));
  });
});
