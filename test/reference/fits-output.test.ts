// Our FITS, as fitsverify and astropy see it.
import { afterAll, describe, expect, test } from "vitest";
import { buildDataset, convert } from "../../packages/convert/dist/index.js";
import { sampleDatasets } from "../../packages/convert/test/arbitrary.ts";
import { fitsErrors, hasTools, python, run, sample, scratch } from "../support/tools.ts";

const RESERVED =
  `SIMPLE XTENSION BITPIX NAXIS NAXIS1 NAXIS3 NAXISX PCOUNT GCOUNT GROUPS EXTEND END BLOCKED EXTNAME EXTVER EXTLEVEL
BSCALE BZERO BUNIT BLANK DATAMIN DATAMAX DATE DATE-OBS DATE_END DATEREF ORIGIN AUTHOR CREATOR REFERENC TELESCOP INSTRUME OBSERVER
OBJECT EPOCH EQUINOX EQUINOXA COMMENT HISTORY CONTINUE HIERARCH LONGSTRN CHECKSUM DATASUM INHERIT TFIELDS THEAP TFORM1 TTYPE1 TBCOL1
TDIM1 TUNIT1 TNULL1 TSCAL1 TZERO1 TDISP1 TDISP9 TCTYP1 TCRVL9 TLMIN1 PTYPE1 PSCAL1 PZERO1 WCSAXES CRPIX1 CRVAL2 CRVAL9 CDELT1 CROTA2
CTYPE1 CUNIT1 CNAME1 CRDER1 CSYER1 PC1_1 PC1 CD1_9 CD1 PV1_1 PS1_1 LONPOLE LATPOLE RADESYS RADECSYS SPECSYS SSYSOBS RESTFRQ RESTFREQ
RESTWAV VELOSYS ZSOURCE VELANGL MJD-OBS MJD-AVG OBSGEO-X TIMESYS ZIMAGE ZTABLE ZBITPIX TDISP TLMIN TLMAX TCTYP TCRVL TCUNI TCDLT TNULL
TDIM TZERO long_name units scale_factor add_offset _FillValue`.split(/\s+/);

describe.skipIf(!hasTools())("FITS output", () => {
  const path = scratch(afterAll);
  const asFits = async (input, name) => {
    const { entries } = await convert(input, path(name), { lossy: true });
    // Text that is not ASCII keeps its bytes, and the report must say so.
    const warned = entries.some(({ message }) => message.includes("not all printable ASCII"));
    const errors = fitsErrors(path(name)).filter(
      (error) => !(warned && error.includes("contains non-ASCII text")),
    );
    expect(errors, name).toEqual([]);
    return path(name);
  };

  test("astropy sees grids, coordinates, units and missing values", async () => {
    const seen = python(
      `h = fits.open(args[0])
result([h["air"].data.shape, h["air"].data[1, 2, 2:], h["air"].header["BUNIT"], h["air"].header["valid_range"],
        np.round(h["rain"].data[0].astype("f8"), 5), h["lat"].data["lat"], h["lat"].columns["lat"].unit, h["lat"].header["lat long_name"],
        h["time"].data["time_bounds"], h["time"].header["time calendar"], list(h["station"].data["name"]),
        h["station"].header["height comment"], h[0].header["TITLE"], list(h[0].header["HISTORY"])])`,
      await asFits(sample("climate.nc"), "climate.fits"),
    );
    expect(seen).toEqual([
      ...[[2, 3, 4], [302, "NaN"], "K", "150, 350"],
      ...[["NaN", 5, 5.1, 5.2], [30, 0, -30], "deg", "latitude"],
      ...[
        [
          [0, 1],
          [1, 2],
        ],
        "standard",
        ["Oslo", "Lisbon"],
      ],
      ...["above sea level, \\xC2\\xB11 m", "Made-up air temperature", ["line one", "line two"]],
    ]);
  });

  test("astropy reads an ASCII table and random groups that never were FITS", async () => {
    const dataset = buildDataset({
      tables: {
        PRIMARY: {
          dimensions: { n: 2 },
          columns: { UU: Float32Array.of(1.5), DATA: { dimensions: ["n"], values: Float32Array.of(3, 4) } },
        },
        TEXT: {
          attributes: { XTENSION: "TABLE" },
          columns: { name: ["a", "bcd"], n: Uint16Array.of(65535, 0), x: [0.1, -1e-300] },
        },
      },
    });
    const script =
      'h = fits.open(args[0]); result([h[0].data.par("UU"), h[0].data.data, type(h[1]).__name__, h[1].data.tolist()])';
    expect(python(script, await asFits(dataset, "kinds.fits"))).toEqual([
      [1.5],
      [[3, 4]],
      "TableHDU",
      [
        ["a  ", 65535, 0.1],
        ["bcd", 0, -1e-300],
      ],
    ]);
  });

  test.each(["images.fits", "rare.fits", "climate.nc"])(
    "%s gets checksums that fitsverify accepts",
    async (name) => {
      await convert(sample(name), path(`${name}-summed.fits`), { checksum: true });
      const { stdout, stderr } = run("fitsverify", ["-l", path(`${name}-summed.fits`)]);
      expect(stdout.match(/\| (CHECKSUM|DATASUM )=/g).length).toBe(
        2 * Number(/(\d+) Header-Data Units/.exec(stdout)[1]),
      );
      expect(stdout + stderr).not.toMatch(/\*\*\*.*checksum/i);
    },
  );

  test("astropy sees the extremes of every type exactly", async () => {
    const wrong = python(
      `nc, rows = netCDF4.Dataset(args[0]), fits.getdata(args[1], 1)
nc.set_auto_maskandscale(False)
assert len(rows.names) == 10
result([name for name in rows.names if rows[name].tolist() != nc[name][:].tolist()])`,
      sample("types.nc"),
      await asFits(sample("types.nc"), "types.fits"),
    );
    expect(wrong).toEqual([]);
  });

  test.each([
    ["text", "odd"],
    ["nothing", ""],
    ["zero", 0],
    ["negative", -1.5],
    ["flag", true],
    ["list", [1, 2]],
    ["null", null],
    ["date", "2020-02-30"],
  ])("attributes named like reserved keywords, with %s as value, break no rule", async (title, value) => {
    for (const spell of [(name) => name, (name) => name.toLowerCase()]) {
      const attributes = Object.fromEntries(RESERVED.map((name) => [spell(name), value]));
      const dataset = buildDataset({
        attributes,
        dimensions: { y: 2 },
        variables: { grid: { dimensions: ["y", "x"], values: new Int16Array(40), attributes } },
        tables: { t: { attributes, columns: { c: { values: [1.5], attributes } } } },
      });
      const file = await asFits(dataset, `${title}-${spell("A")}.fits`);
      expect(
        python(
          `h = fits.open(args[0], do_not_scale_image_data=True); result([h["grid"].data.shape, len(h["t"].data)])`,
          file,
        ),
      ).toEqual([[2, 20], 1]);
    }
  });

  test("random datasets give valid files whose every card astropy parses", async () => {
    const files = [];
    for (const [index, dataset] of sampleDatasets(Number(process.env.RUNS ?? 120), 3).entries()) {
      files.push(await asFits(dataset, `random-${index}.fits`));
    }
    const parsed = python(
      `count = 0
for name in args:
    with fits.open(name) as hdus:
        for hdu in hdus:
            for card in hdu.header.cards: card.value
        count += "SCICONV" not in hdus[0].header or json.loads(hdus[0].header["SCICONV"])["version"] == 1
result(count)`,
      ...files,
    );
    expect(parsed).toBe(files.length);
  });
});
