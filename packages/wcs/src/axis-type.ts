// What a CTYPEi says (FITS 4.0, sections 8.2 to 8.5 and 9.2.1).
import { isSpectralType } from "./spectral/types.ts";
import { timeScaleOf } from "./time/scales.ts";

export interface AxisType {
  readonly kind: "longitude" | "latitude" | "spectral" | "time" | "stokes" | "other";
  /** Without the algorithm: `RA`, `FREQ`. */
  readonly quantity: string;
  /** Empty for a linear axis. */
  readonly algorithm: string;
  /** What follows the algorithm, such as `SIP`. */
  readonly suffix: string;
  /** The standard of rest, where AIPS has put it in place of an algorithm. */
  readonly frame?: string;
}

/** Table 29. */
export const STOKES: ReadonlyMap<number, string> = new Map([
  ..."I Q U V".split(" ").map((name, index): [number, string] => [1 + index, name]),
  ..."RR LL RL LR XX YY XY YX".split(" ").map((name, index): [number, string] => [-1 - index, name]),
]);

const AIPS_FRAMES: Readonly<Record<string, string>> = { LSR: "LSRK", HEL: "BARYCENT", OBS: "TOPOCENT" };

function kindOf(quantity: string): AxisType["kind"] {
  if (/^(RA|[A-Z]LON|[A-Z]{2}LN)$/.test(quantity)) return "longitude";
  if (/^(DEC|[A-Z]LAT|[A-Z]{2}LT)$/.test(quantity)) return "latitude";
  if (isSpectralType(quantity)) return "spectral";
  if (quantity.toUpperCase() === "TIME" || timeScaleOf(quantity)) return "time";
  return quantity === "STOKES" ? "stokes" : "other";
}

/** AIPS tells radio from optical velocities by VELREF, and calls those that are regular in frequency FELO. */
function aipsType(ctype: string, velref: number): AxisType | undefined {
  const [, stem, code] = /^(FREQ|VELO|FELO)(?:-(LSR|HEL|OBS))?$/.exec(ctype) ?? [];
  if (!stem || (stem !== "FELO" && !code && !velref)) return undefined;
  const quantity = stem === "FREQ" ? stem : stem === "VELO" && velref >= 256 ? "VRAD" : "VOPT";
  const frame = Object.values(AIPS_FRAMES)[(velref % 256) - 1] ?? AIPS_FRAMES[code];
  return { kind: "spectral", quantity, algorithm: stem === "FELO" ? "F2W" : "", suffix: "", frame };
}

export function axisTypeOf(ctype: string, velref = 0): AxisType {
  const [, head = ctype, algorithm = "", suffix = ""] = /^(.{4})-([^-].{0,2})(?:-(.*))?$/.exec(ctype) ?? [];
  const quantity = head.replace(/-+$/, "");
  return aipsType(ctype, velref) ?? { kind: kindOf(quantity), quantity, algorithm, suffix };
}

function latitudeFor(longitude: string): string {
  return longitude === "RA" ? "DEC" : longitude.replace(/LON$/, "LAT").replace(/LN$/, "LT");
}

/** The positions of each projected longitude and the latitude that goes with it. */
export function celestialPairs(types: readonly AxisType[]): [longitude: number, latitude: number][] {
  const paired = new Set<number>();
  return types.flatMap(({ kind, quantity, algorithm }, longitude): [number, number][] => {
    if (kind !== "longitude" || algorithm === "" || algorithm === "TAB") return [];
    const latitude = types.findIndex(
      (other, at) =>
        other.quantity === latitudeFor(quantity) && other.algorithm === algorithm && !paired.has(at),
    );
    paired.add(latitude);
    return latitude < 0 ? [] : [[longitude, latitude]];
  });
}
