// What a world axis is called in CF, and the attributes that say what it is.
import { type Attribute, numericAttribute, textAttributes } from "@sciconv/model/internal";
import { STOKES, type Transform, type WorldAxis } from "@sciconv/wcs/internal";
import { toUdunits } from "@sciconv/wcs/units";
import { plainName } from "../keywords.ts";

export const DERIVED = "derived from the FITS world coordinate keywords";

const QUANTITIES: ReadonlyMap<string, readonly [name: string, longName: string, standardName?: string]> =
  new Map([
    ["RA", ["ra", "right ascension"]],
    ["DEC", ["dec", "declination"]],
    ["GLON", ["glon", "galactic longitude"]],
    ["GLAT", ["glat", "galactic latitude"]],
    ["ELON", ["elon", "ecliptic longitude"]],
    ["ELAT", ["elat", "ecliptic latitude"]],
    ["HPLN", ["hpln", "helioprojective longitude"]],
    ["HPLT", ["hplt", "helioprojective latitude"]],
    ["LON", ["lon", "longitude", "longitude"]],
    ["LAT", ["lat", "latitude", "latitude"]],
    ["FREQ", ["frequency", "frequency", "radiation_frequency"]],
    ["ENER", ["energy", "energy"]],
    ["WAVN", ["wavenumber", "wavenumber"]],
    ["WAVE", ["wavelength", "wavelength in a vacuum", "radiation_wavelength"]],
    ["AWAV", ["wavelength", "wavelength in air"]],
    ["VRAD", ["velocity", "radio velocity"]],
    ["VOPT", ["velocity", "optical velocity"]],
    ["VELO", ["velocity", "apparent radial velocity"]],
    ["ZOPT", ["redshift", "redshift"]],
    ["BETA", ["beta", "velocity as a fraction of that of light"]],
    ["STOKES", ["stokes", "polarization"]],
  ]);

const ON_EARTH: Readonly<Record<string, string>> = { LON: "degrees_east", LAT: "degrees_north" };

/** Empty for an axis of no stated type. */
export function nameOf({ kind, quantity }: WorldAxis): string {
  if (kind === "time") return "time";
  const name = QUANTITIES.get(quantity)?.[0] ?? plainName(quantity.toLowerCase());
  return /^(linear|pixel|[^a-z].*)$/.test(name) ? "" : name;
}

/** FITS 4.0, section 8.3, with its defaults. */
function skyFrame({ keywords }: Transform, { quantity }: WorldAxis): string | undefined {
  if (!/^(RA|DEC|[EH]L(ON|AT))$/.test(quantity)) return undefined;
  const stated = new Map(keywords.entries);
  const equinox = stated.get("EQUINOX") ?? stated.get("EPOCH");
  const year = typeof equinox === "symbol" ? Number.NaN : Number(String(equinox).replace(/^[JB]/, ""));
  const system = (keywords.rawText("RADESYS") ?? keywords.rawText("RADECSYS"))?.trim();
  const frame = system || (year ? (year < 1984 ? "FK4" : "FK5") : "ICRS");
  return year && frame.startsWith("FK") ? `${frame}, equinox ${year}` : frame;
}

export function attributesOf(transform: Transform, index: number): Map<string, Attribute> {
  const { keywords, axes } = transform;
  const axis = axes[index];
  const { kind, quantity, units } = axis;
  const [, longName, standardName] = QUANTITIES.get(quantity) ?? [];
  const spelt = toUdunits(units) ?? units;
  const geographic = spelt === "degree" && Object.hasOwn(ON_EARTH, quantity);
  const attributes = textAttributes({
    long_name:
      keywords.rawText(`CNAME${index + 1}`)?.trim() || (kind === "time" ? "time" : (longName ?? quantity)),
    standard_name: geographic || kind === "spectral" ? standardName : undefined,
    // CF readers take any units with this word for times.
    [units.includes("since") ? "original_units" : "units"]: geographic ? ON_EARTH[quantity] : spelt,
    reference_frame:
      kind === "spectral" ? (keywords.rawText("SPECSYS")?.trim() ?? axis.frame) : skyFrame(transform, axis),
    flag_meanings: kind === "stokes" ? [...STOKES.values()].join(" ") : undefined,
    source: DERIVED,
  });
  if (kind === "stokes") attributes.set("flag_values", numericAttribute("float64", [...STOKES.keys()]));
  return attributes;
}
