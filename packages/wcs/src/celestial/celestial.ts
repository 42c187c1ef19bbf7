// A pair of celestial axes: distortion, projection and rotation (FITS 4.0, section 8.3).
import { UnsupportedError } from "@sciconv/model/internal";
import { readIraf } from "../distortion/iraf.ts";
import { hasPolynomial, readTpv } from "../distortion/tpv.ts";
import type { Keywords } from "../keywords/keywords.ts";
import { invertPairs } from "../solve.ts";
import { NOWHERE, type Pair, type PairMap, pairStage, type Stage } from "../stage.ts";
import { sizeIn } from "../units/translate.ts";
import { cosd, RADIANS, RIGHT, sind } from "./angles.ts";
import { CONIC } from "./projections/conic.ts";
import { CUBES } from "./projections/cube.ts";
import { CYLINDRICAL, PSEUDO_CYLINDRICAL } from "./projections/cylindrical.ts";
import { HEALPIX } from "./projections/healpix.ts";
import type { Parameter, Projection } from "./projections/projection.ts";
import { ZENITHAL } from "./projections/zenithal.ts";
import { type Rotation, rotationFor } from "./rotation.ts";

const PROJECTIONS = { ...ZENITHAL, ...CYLINDRICAL, ...PSEUDO_CYLINDRICAL, ...CONIC, ...CUBES, ...HEALPIX };

/** A standard projection, with what the conventions add to it. */
interface Recipe {
  readonly code: string;
  readonly parameter: Parameter;
  /** In degrees, on the plane. */
  readonly distort?: PairMap;
  /** The native coordinates of the reference point, where they are not the projection's own. */
  readonly native?: readonly [phi0?: number, theta0?: number];
  /** Whether the plane's origin moves there. */
  readonly shifts?: boolean;
  readonly poles?: readonly [lonpole?: number, latpole?: number];
}

function recipeFor(keywords: Keywords, [lon, lat]: Pair, code: string, lat0: number, sip: boolean): Recipe {
  const parameter: Parameter = (m, absent) => {
    const value = keywords.number(`PV${lat + 1}_${m}`) ?? keywords.number(`PROJP${m}`) ?? absent;
    if (value === undefined) throw new UnsupportedError(`the projection ${code} needs PV${lat + 1}_${m}`);
    return value;
  };
  // SCAMP writes TPV's coefficients under TAN. Beside SIP, they say the same thing a second time.
  if (code === "TPV" || (code === "TAN" && hasPolynomial(keywords, [lon, lat])))
    return {
      code: "TAN",
      parameter,
      distort: sip && code === "TAN" ? undefined : readTpv(keywords, [lon, lat]),
    };
  if (code === "TNX" || code === "ZPX")
    return { code: code === "TNX" ? "TAN" : "ZPN", ...readIraf(keywords, [lon, lat], code) };
  // These two are from AIPS.
  if (code === "NCP") return { code: "SIN", parameter: (m) => (m === 2 ? cosd(lat0) / sind(lat0) : 0) };
  if (code === "GLS") return { code: "SFL", parameter, native: [0, lat0], shifts: true };
  const [shifts, phi0, theta0, ...poles] = [0, 1, 2, 3, 4].map((m) => keywords.number(`PV${lon + 1}_${m}`));
  return { code, parameter, native: [phi0, theta0], shifts: Boolean(shifts), poles: [poles[0], poles[1]] };
}

/** Gives NaN off the map, and for a point that it hides or that falls on another's place. */
function bounded({ toNative, toPlane, theta0 }: Projection, halfWidth: number): Projection {
  const onSphere: PairMap = (x, y) => {
    const native = toNative(x, y);
    return Math.abs(native[0]) <= halfWidth + 1e-13 && Math.abs(native[1]) <= RIGHT + 1e-13
      ? native
      : NOWHERE;
  };
  return {
    theta0,
    toNative: onSphere,
    toPlane(phi, theta) {
      const plane = toPlane(phi, theta);
      const [phiBack, thetaBack] = onSphere(...plane);
      const miss = Math.abs(thetaBack - theta) + Math.abs(Math.cos(theta) * Math.sin((phiBack - phi) / 2));
      // CSC's single precision moves a point at the pole by this much.
      return miss < 1e-3 ? plane : NOWHERE;
    },
  };
}

function degreesIn(keywords: Keywords, axis: number): number {
  const units = keywords.text(`CUNIT${axis + 1}`);
  const size = units ? sizeIn("deg", units) : 1;
  if (size === undefined) throw new UnsupportedError(`CUNIT${axis + 1} = '${units}' is not an angle`);
  return size;
}

interface CelestialStage extends Stage {
  /** Longitude depends on the first coordinate alone, and latitude on the second. */
  readonly separable: boolean;
}

/** An upright rotation whose longitudes keep counting, on either side, where they would start again. */
function unwrapped({ toSky }: Rotation, phi0: number): Rotation {
  const [origin, latitude] = toSky(phi0, 1);
  const sense = Math.sign(latitude);
  return {
    upright: true,
    toSky: (phi, theta) => [origin + sense * (phi - phi0), sense * theta],
    toNative: (lon, lat) => [phi0 + sense * (lon - origin), sense * lat],
  };
}

/** With `runsOn`, an upright cylindrical map does not end 180 degrees from its reference point. */
export function celestialStage(
  keywords: Keywords,
  axes: Pair,
  algorithm: string,
  { sip, runsOn }: { readonly sip: boolean; readonly runsOn: boolean },
): CelestialStage {
  const [perX, perY] = axes.map((axis) => degreesIn(keywords, axis));
  const [lon0, lat0] = axes.map(
    (axis, at) => (keywords.number(`CRVAL${axis + 1}`) ?? 0) * (at ? perY : perX),
  );
  const { code, parameter, distort, native, shifts, poles } = recipeFor(keywords, axes, algorithm, lat0, sip);
  if (!Object.hasOwn(PROJECTIONS, code))
    throw new UnsupportedError(`the projection ${code} is not supported`);
  if (code in CUBES && keywords.entries.some(([, value]) => value === "CUBEFACE"))
    throw new UnsupportedError("a CUBEFACE axis is not supported");
  const projection = PROJECTIONS[code](parameter);
  const standard = bounded(projection, Math.PI);
  // Parameters that leave nothing on the map, such as a cone that touches the equator.
  if ([-85, -45, 1, 45, 85, 89.99].every((theta) => Number.isNaN(standard.toPlane(0.1, theta * RADIANS)[0])))
    throw new UnsupportedError(`the parameters of the projection ${algorithm} give no map`);
  const reference: Pair = [native?.[0] ?? 0, native?.[1] ?? projection.theta0];
  const [x0, y0] = shifts ? projection.toPlane(reference[0] * RADIANS, reference[1] * RADIANS) : [0, 0];
  const turned = rotationFor({
    sky: [lon0, lat0],
    native: reference,
    lonpole: poles?.[0] ?? keywords.number("LONPOLE"),
    latpole: poles?.[1] ?? keywords.number("LATPOLE"),
  });
  const separable = turned.upright && code in CYLINDRICAL;
  const [{ toNative, toPlane }, rotation] =
    runsOn && separable
      ? [bounded(projection, Number.MAX_VALUE), unwrapped(turned, reference[0])]
      : [standard, turned];
  const undistort = distort && invertPairs(distort, 1e-4);
  const stage = pairStage(
    (first, second) => {
      const [x, y] = distort ? distort(first * perX, second * perY) : [first * perX, second * perY];
      const [phi, theta] = toNative(x * RADIANS + x0, y * RADIANS + y0);
      return rotation.toSky(phi / RADIANS, theta / RADIANS);
    },
    (lon, lat) => {
      if (!(Math.abs(lat) <= 90)) return NOWHERE;
      const [phi, theta] = rotation.toNative(lon, lat);
      const plane = toPlane(phi * RADIANS, theta * RADIANS);
      const ideal: Pair = [(plane[0] - x0) / RADIANS, (plane[1] - y0) / RADIANS];
      const [x, y] = undistort ? undistort(...ideal) : ideal;
      return [x / perX, y / perY];
    },
  );
  return { ...stage, separable };
}
