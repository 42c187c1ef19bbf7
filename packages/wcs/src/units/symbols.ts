// The units that FITS (4.0, tables 3 to 5) and UDUNITS both have, and how files spell them.

export interface Unit {
  readonly fits: string;
  readonly udunits: string;
  /** It may take a prefix. */
  readonly metric: boolean;
  /** Its size in `of`, for those that coordinates come in. */
  readonly size: number;
  readonly of: string;
}

export const PREFIXES: ReadonlyMap<string, number> = new Map([
  ..."y z a f p n u m".split(" ").map((prefix, at): [string, number] => [prefix, 3 * at - 24]),
  ..."k M G T P E Z Y".split(" ").map((prefix, at): [string, number] => [prefix, 3 * at + 3]),
  ["c", -2],
  ["d", -1],
  ["da", 1],
  ["h", 2],
]);

function unit(fits: string, udunits = fits, size = 1, of = fits, metric = false): [string, Unit] {
  return [fits, { fits, udunits, metric, size, of }];
}

const ALIKE = "m g s sr K A mol cd Hz J W V N Pa C Ohm S F Wb T H lm lx barn bit byte";

/** UDUNITS takes `a` for the are, `ct` for a centitonne and `yr` for the tropical year. */
export const UNITS: ReadonlyMap<string, Unit> = new Map([
  ...ALIKE.split(" ").map((symbol) => unit(symbol, symbol, 1, symbol, true)),
  unit("rad", "rad", 180 / Math.PI, "deg", true),
  unit("deg", "degree"),
  unit("arcmin", "arcmin", 1 / 60, "deg"),
  unit("arcsec", "arcsec", 1 / 3600, "deg"),
  unit("mas", "marcsec", 1 / 3_600_000, "deg"),
  unit("min", "min", 60, "s"),
  unit("h", "h", 3600, "s"),
  unit("d", "d", 86_400, "s"),
  unit("yr", "Julian_year", 31_557_600, "s", true),
  unit("a", "Julian_year", 31_557_600, "s", true),
  unit("cy", "hJulian_year", 3_155_760_000, "s"),
  unit("eV", "eV", 1.602_176_634e-19, "J", true),
  unit("erg", "erg", 1e-7, "J"),
  unit("Angstrom", "Angstrom", 1e-10, "m"),
  unit("AU", "au", 149_597_870_700, "m"),
  unit("lyr", "light_year"),
  unit("pc", "parsec", 1, "pc", true),
  unit("G", "gauss", 1, "G", true),
  unit("u"),
  unit("count"),
  unit("ct", "count"),
]);

/** Words, in any letter case and with or without a plural s, that mean the same to astronomers and to UDUNITS. */
export const WORDS: ReadonlyMap<string, string> = new Map(
  Object.entries({
    m: "meter metre",
    km: "kilometer kilometre",
    cm: "centimeter centimetre",
    mm: "millimeter millimetre",
    um: "micron micrometer micrometre",
    nm: "nanometer nanometre",
    Angstrom: "angstrom",
    g: "gram",
    kg: "kilogram",
    s: "sec second",
    ms: "msec millisecond",
    us: "microsecond",
    ns: "nanosecond",
    ps: "picosecond",
    min: "minute",
    h: "hr hour",
    d: "day",
    deg: "deg degree",
    arcmin: "arcmin arcminute arc_minute",
    arcsec: "arcsec arcsecond arc_second",
    rad: "radian",
    sr: "steradian",
    K: "kelvin",
    Hz: "hz hertz",
    kHz: "kilohertz",
    MHz: "megahertz",
    GHz: "gigahertz",
    Pa: "pascal",
    hPa: "hectopascal millibar mbar",
    W: "watt",
    J: "joule",
    N: "newton",
    V: "volt",
    A: "ampere",
    T: "tesla",
    Ohm: "ohm",
    mol: "mole",
    erg: "erg",
    count: "count",
    pc: "parsec",
    G: "gauss",
    yr: "julian_year",
    lyr: "light_year",
    AU: "astronomical_unit",
  }).flatMap(([symbol, words]) => words.split(" ").map((word): [string, string] => [word, symbol])),
);

/** Whole units as AIPS and others write them, where capitals would otherwise mean something else. */
export const IN_CAPITALS: ReadonlyMap<string, string> = new Map(
  Object.entries({
    "M/S": "m/s",
    "M/SEC": "m/s",
    "KM/S": "km/s",
    "Km/s": "km/s",
    "KM/SEC": "km/s",
    "COUNTS/S": "count/s",
    KM: "km",
    KHZ: "kHz",
    MHZ: "MHz",
    GHZ: "GHz",
    KEV: "keV",
    MEV: "MeV",
    RAD: "rad",
    MILLIBAR: "hPa",
  }),
);
