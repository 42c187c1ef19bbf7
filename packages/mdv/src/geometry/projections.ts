// MDV's projections, each with its CF grid mapping in both directions.
import type { FieldHeader } from "../headers/layouts.ts";
import {
  azimuthal,
  conformalConic,
  EARTH_RADIUS_KM,
  equalAreaConic,
  type Inverse,
  mercator,
  perspective,
  RADIANS,
  stereographic,
  toStereographic,
  transverseMercator,
} from "./sphere.ts";

export const PROJ = { latLon: 0, mercator: 4, flat: 8, polarRadar: 9, rhiRadar: 13 } as const;

/** The members of a field header that say where its x and y are. */
export type Placement = Pick<
  FieldHeader,
  "proj_type" | "proj_origin_lat" | "proj_origin_lon" | "proj_param" | "proj_rotation"
>;

/** A projection with its numbers, in degrees and kilometres. */
interface MapView {
  /** The attributes of the CF grid mapping, other than the earth and the false origin. */
  readonly parameters: Readonly<Record<string, number | number[]>>;
  readonly meridian: number;
  readonly inverse: Inverse;
  /** The x and y of the projection's own origin, if `proj_param` does not give them. */
  readonly falseOrigin?: [east: number, north: number];
}

/** A grid mapping's numeric attributes. */
export interface Parameters {
  /** The first of these attributes that it has; throws if there is none. */
  need(...names: string[]): number[];
  get(name: string): number | undefined;
}

interface Projection {
  readonly code: number;
  readonly name: string;
  view(lat: number, lon: number, params: readonly number[]): MapView;
  /** `shrink` is a scale factor that MDV has no member for, and that x and y are divided by instead. */
  place(cf: Parameters): { lat: number; lon: number; params?: number[]; shrink?: number };
}

const LAT = "latitude_of_projection_origin";
const LON = "longitude_of_projection_origin";
const MERIDIAN = "longitude_of_central_meridian";
const POLE_LON = "straight_vertical_longitude_from_pole";
const PARALLEL = "standard_parallel";
const SCALE = "scale_factor_at_projection_origin";
const CENTRAL_SCALE = "scale_factor_at_central_meridian";
export const HEIGHT = "perspective_point_height";
/** Degrees clockwise from north to the y axis. CF has no such attribute. */
export const ROTATION = "mdv_rotation";

function originOf(cf: Parameters): { lat: number; lon: number } {
  return { lat: cf.need(LAT)[0], lon: cf.need(LON, MERIDIAN)[0] };
}

function conic(code: number, name: string, inverse: typeof conformalConic): Projection {
  return {
    code,
    name,
    view: (lat, lon, [first, second]) => ({
      // Always two: given one, pyproj ignores the origin's latitude, or takes the equator for the other.
      parameters: { [PARALLEL]: [first, second], [MERIDIAN]: lon, [LAT]: lat },
      meridian: lon,
      inverse: inverse(lat * RADIANS, first * RADIANS, second * RADIANS),
    }),
    place(cf) {
      const [first, second = first] = cf.need(PARALLEL);
      const lon = cf.need(MERIDIAN, LON)[0];
      return { lat: cf.need(LAT, PARALLEL)[0], lon, params: [first, second], shrink: cf.get(SCALE) };
    },
  };
}

/** An origin away from the tangent point is where x and y are 0. */
function stereographicView(
  lat: number,
  lon: number,
  tangent: [lat: number, lon: number],
  scale: number,
): Omit<MapView, "parameters"> {
  const [lat0, meridian] = tangent;
  const centred = lat === lat0 && (lon === meridian || Math.abs(lat) === 90);
  const [x, y] = toStereographic(lat0 * RADIANS, scale, lat * RADIANS, (lon - meridian) * RADIANS);
  return {
    meridian,
    inverse: stereographic(lat0 * RADIANS, scale),
    falseOrigin: centred ? undefined : [-x * EARTH_RADIUS_KM, -y * EARTH_RADIUS_KM],
  };
}

export const PROJECTIONS: readonly Projection[] = [
  conic(3, "lambert_conformal_conic", conformalConic),
  conic(16, "albers_conical_equal_area", equalAreaConic),
  {
    code: PROJ.mercator,
    name: "mercator",
    view: (lat, lon) => ({
      parameters: { [LON]: lon, [SCALE]: 1 },
      meridian: lon,
      inverse: mercator(lat * RADIANS),
    }),
    place: (cf) => ({
      lat: 0,
      lon: cf.need(LON, MERIDIAN)[0],
      shrink: cf.get(SCALE) ?? Math.cos((cf.get(PARALLEL) ?? 0) * RADIANS),
    }),
  },
  {
    code: 5,
    name: "polar_stereographic",
    view(lat, lon, [meridian, south, scale]) {
      const pole = south ? -90 : 90;
      return {
        parameters: { [POLE_LON]: meridian, [LAT]: pole, [SCALE]: scale || 1 },
        ...stereographicView(lat, lon, [pole, meridian], scale || 1),
      };
    },
    place(cf) {
      const south = cf.need(LAT, PARALLEL)[0] < 0;
      const [lon] = cf.need(POLE_LON, LON);
      const parallel = cf.get(PARALLEL);
      const scale =
        parallel === undefined ? cf.need(SCALE)[0] : (1 + Math.sin(Math.abs(parallel) * RADIANS)) / 2;
      return { lat: south ? -90 : 90, lon, params: [lon, Number(south), scale] };
    },
  },
  {
    code: PROJ.flat,
    name: "azimuthal_equidistant",
    view: (lat, lon, [rotation]) => ({
      parameters: { [LON]: lon, [LAT]: lat, ...(rotation !== 0 && { [ROTATION]: rotation }) },
      meridian: lon,
      inverse: azimuthal(lat * RADIANS, (distance) => distance, rotation * RADIANS),
    }),
    place: (cf) => ({ ...originOf(cf), params: [cf.get(ROTATION) ?? 0] }),
  },
  {
    code: 12,
    name: "stereographic",
    view: (lat, lon, [lat0, lon0, scale]) => ({
      parameters: { [LON]: lon0, [LAT]: lat0, [SCALE]: scale || 1 },
      ...stereographicView(lat, lon, [lat0, lon0], scale || 1),
    }),
    place(cf) {
      const { lat, lon } = originOf(cf);
      return { lat, lon, params: [lat, lon, cf.get(SCALE) ?? 1] };
    },
  },
  {
    code: 15,
    name: "transverse_mercator",
    view: (lat, lon, [scale]) => ({
      parameters: { [MERIDIAN]: lon, [LAT]: lat, [CENTRAL_SCALE]: scale || 1 },
      meridian: lon,
      inverse: transverseMercator(lat * RADIANS, scale || 1),
    }),
    place: (cf) => ({
      lat: cf.get(LAT) ?? 0,
      lon: cf.need(MERIDIAN, LON)[0],
      params: [cf.get(CENTRAL_SCALE) ?? cf.get(SCALE) ?? 1],
    }),
  },
  {
    code: 17,
    name: "lambert_azimuthal_equal_area",
    view: (lat, lon) => ({
      parameters: { [LON]: lon, [LAT]: lat },
      meridian: lon,
      inverse: azimuthal(lat * RADIANS, (distance) => 2 * Math.asin(distance / 2)),
    }),
    place: originOf,
  },
  {
    code: 18,
    name: "vertical_perspective",
    view: (lat, lon, [distance]) => ({
      parameters: { [LON]: lon, [LAT]: lat, [HEIGHT]: (distance - EARTH_RADIUS_KM) * 1000 },
      meridian: lon,
      inverse: perspective(
        lat * RADIANS,
        distance > EARTH_RADIUS_KM ? distance / EARTH_RADIUS_KM : Number.NaN,
      ),
    }),
    place: (cf) => ({ ...originOf(cf), params: [cf.need(HEIGHT)[0] / 1000 + EARTH_RADIUS_KM] }),
  },
];

export interface MapProjection extends Required<MapView> {
  /** Undefined if no CF grid mapping puts the cells in the right place. */
  readonly name: string | undefined;
}

/** Undefined for latitude and longitude, radar scans, unfamiliar codes, and numbers that make no map. */
export function mapOf({
  proj_type,
  proj_origin_lat: lat,
  proj_origin_lon: lon,
  proj_param,
}: Placement): MapProjection | undefined {
  const projection = PROJECTIONS.find(({ code }) => code === proj_type);
  if (!projection) return undefined;
  const view = projection.view(lat, lon, proj_param);
  const falseOrigin = view.falseOrigin ?? [proj_param[7], proj_param[6]];
  const latitudes = [lat, view.parameters[LAT] ?? 0, view.parameters[PARALLEL] ?? 0].flat();
  const numbers = [...view.inverse(0, 0), view.meridian, ...falseOrigin];
  if (!latitudes.every((it) => Math.abs(it) <= 90) || !numbers.every(Number.isFinite)) return undefined;
  return {
    ...view,
    falseOrigin,
    name: proj_type === PROJ.mercator && lat !== 0 ? undefined : projection.name,
  };
}

export function isRadar({ proj_type }: Pick<Placement, "proj_type">): boolean {
  return proj_type === PROJ.polarRadar || proj_type === PROJ.rhiRadar;
}

export function placementOf({
  proj_type,
  proj_origin_lat,
  proj_origin_lon,
  proj_param,
  proj_rotation,
}: Placement): Placement {
  return { proj_type, proj_origin_lat, proj_origin_lon, proj_param, proj_rotation };
}
