// The kinds of vertical level, and each field's levels.
import type { MdvField } from "../contents.ts";
import type { MasterHeader } from "../headers/layouts.ts";

export const LEVEL = {
  unknown: 0,
  surface: 1,
  sigma: 2,
  pressure: 3,
  altitude: 4,
  theta: 7,
  mixed: 8,
  elevation: 9,
  azimuth: 17,
  height: 19,
  soil: 20,
  /** In the master header: each field has its own. */
  varies: 99,
} as const;

/** For a file without vlevel headers, which would set a limit. */
export const MAX_LEVELS = 1 << 16;

interface LevelKind {
  readonly long_name: string;
  readonly units: string;
  readonly positive: "up" | "down";
  readonly standard_name?: string;
}

function kind(
  long_name: string,
  units = "1",
  standard_name?: string,
  positive: LevelKind["positive"] = "up",
): LevelKind {
  return { long_name, units, standard_name, positive };
}

// CF has no standard names for a radar's angles, so those are CfRadial's.
export const LEVEL_KINDS: ReadonlyMap<number, LevelKind> = new Map([
  [LEVEL.unknown, kind("level")],
  [LEVEL.surface, kind("surface")],
  [LEVEL.sigma, kind("sigma-p level", "1", "atmosphere_sigma_coordinate", "down")],
  [LEVEL.pressure, kind("pressure", "hPa", "air_pressure", "down")],
  [LEVEL.altitude, kind("height above mean sea level", "km", "altitude")],
  [5, kind("sigma-z level", "1", "atmosphere_sigma_coordinate")],
  [6, kind("eta level", "1", undefined, "down")],
  [LEVEL.theta, kind("potential temperature", "K", "air_potential_temperature")],
  [LEVEL.mixed, kind("level of mixed kind")],
  [LEVEL.elevation, kind("elevation angle", "degree", "ray_elevation_angle")],
  [10, kind("composite of all heights")],
  [11, kind("cross section")],
  [12, kind("satellite image")],
  [13, kind("variable elevation angle", "degree", "ray_elevation_angle")],
  [14, kind("elevation angle of the field", "degree", "ray_elevation_angle")],
  [15, kind("flight level", "100 ft", "barometric_altitude")],
  [16, kind("image of the earth's surface")],
  [LEVEL.azimuth, kind("azimuth clockwise from true north", "degree", "ray_azimuth_angle")],
  [18, kind("height of tops", "km", "altitude")],
  [LEVEL.height, kind("height above ground", "ft", "height")],
  [LEVEL.soil, kind("soil level, negative below ground", "km", "height")],
  [21, kind("WRF eta level", "1", undefined, "down")],
]);

export interface Levels {
  readonly type: number;
  readonly values: readonly number[];
}

export function levelsOf(
  { header, vlevel }: Pick<MdvField, "header" | "vlevel">,
  master: MasterHeader,
): Levels {
  const common = master.vlevel_type === LEVEL.varies ? LEVEL.unknown : master.vlevel_type;
  const evenly = (_: unknown, level: number): number =>
    Math.fround(header.grid_minz + level * header.grid_dz);
  return {
    type: header.vlevel_type || common || (vlevel?.type[0] ?? LEVEL.unknown),
    values: vlevel?.level.slice(0, header.nz) ?? Array.from({ length: header.nz }, evenly),
  };
}
