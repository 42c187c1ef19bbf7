// From native to celestial coordinates, in degrees (Calabretta and Greisen 2002, section 2).
import { UnsupportedError } from "@sciconv/model/internal";
import type { Pair, PairMap } from "../stage.ts";
import { asin, centred, cosd, RADIANS, sind } from "./angles.ts";

const TINY = 1e-10;

interface Orientation {
  /** The reference point, on the sky and on the native sphere. */
  readonly sky: Pair;
  readonly native: Pair;
  readonly lonpole: number | undefined;
  readonly latpole: number | undefined;
}

export interface Rotation {
  readonly toSky: PairMap;
  readonly toNative: PairMap;
  /** The two spheres share their axis. */
  readonly upright: boolean;
}

/** The celestial latitude of the native pole. Of two that fit, LATPOLE picks the nearer. */
function poleLatitude(
  { sky: [, lat0], native: [, theta0], latpole = 90 }: Orientation,
  turn: number,
): number {
  const [x, y] = [cosd(theta0) * cosd(turn), sind(theta0)];
  const length = Math.hypot(x, y);
  const [middle, spread] = [Math.atan2(y, x) / RADIANS, 90 - asin(sind(lat0) / length) / RADIANS];
  const candidates = length === 0 && lat0 === 0 ? [latpole] : [middle - spread, middle + spread].map(centred);
  const [latitude] = candidates
    .filter((it) => Math.abs(it) < 90 + TINY)
    .sort((a, b) => Math.abs(a - latpole) - Math.abs(b - latpole));
  if (latitude === undefined) throw new UnsupportedError("no rotation of the sphere fits CRVALi and LONPOLE");
  return Math.abs(latitude) > 90 - 1e-13 ? 90 * Math.sign(latitude) : latitude;
}

function poleOf(orientation: Orientation, turn: number): Pair {
  const [[lon0, lat0], [, theta0]] = [orientation.sky, orientation.native];
  if (theta0 === 90) return [lon0, lat0];
  const latitude = poleLatitude(orientation, turn);
  const product = cosd(latitude) * cosd(lat0);
  if (Math.abs(cosd(lat0)) < TINY) return [lon0, latitude];
  if (Math.abs(product) < TINY) return [latitude > 0 ? lon0 + turn - 180 : lon0 - turn, latitude];
  const x = (sind(theta0) - sind(latitude) * sind(lat0)) / product;
  return [lon0 - Math.atan2((sind(turn) * cosd(theta0)) / cosd(lat0), x) / RADIANS, latitude];
}

export function rotationFor(orientation: Orientation): Rotation {
  const [[lon0, lat0], [phi0, theta0]] = [orientation.sky, orientation.native];
  if (Math.abs(lat0) > 90) throw new UnsupportedError(`the reference latitude is ${lat0} degrees`);
  const lonpole = orientation.lonpole ?? phi0 + (lat0 < theta0 ? 180 : 0);
  const [longitude, latitude] = poleOf(orientation, lonpole - phi0);
  const [sine, cosine] = [sind(latitude), cosd(latitude)];
  /** The same formula goes both ways. */
  const turn = (from: number, to: number, wrap: (angle: number) => number): PairMap => {
    if (cosine === 0)
      return (lon, lat) => [wrap(sine > 0 ? to + lon - from + 180 : to - lon + from), sine * lat];
    return (lon, lat) => {
      const [along, up, level] = [(lon - from) * RADIANS, Math.sin(lat * RADIANS), Math.cos(lat * RADIANS)];
      const [ahead, y] = [level * Math.cos(along), -level * Math.sin(along)];
      const [x, z] = [up * cosine - ahead * sine, up * sine + ahead * cosine];
      return [wrap(to + Math.atan2(y, x) / RADIANS), Math.atan2(z, Math.sqrt(x * x + y * y)) / RADIANS];
    };
  };
  // As in WCSLIB, longitudes have the sign of the reference point's.
  const side = lon0 < 0 ? -1 : 1;
  const wrap = (angle: number): number => (angle % 360) + ((angle % 360) * side < 0 ? 360 * side : 0);
  return {
    toSky: turn(lonpole, longitude, wrap),
    toNative: turn(longitude, lonpole, centred),
    upright: cosine === 0,
  };
}
