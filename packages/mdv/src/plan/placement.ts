// From a CF grid mapping to a field's projection, and from its x and y to MDV's.
import { type Attributes, scalarsOf, type VariableParts } from "@sciconv/model/internal";
import { numberOf, PLACEMENT_ATTRIBUTES, PROJECTION_CODE, takeMembers } from "../attributes.ts";
import { EARTH_RADIUS_M, gridMappingOf } from "../describe/grid-mapping.ts";
import {
  HEIGHT,
  isRadar,
  mapOf,
  type Parameters,
  type Placement,
  PROJ,
  PROJECTIONS,
} from "../geometry/projections.ts";
import { type FieldHeader, WIDE } from "../headers/layouts.ts";
import { asStored } from "../headers/struct.ts";
import { refusal, textNamed } from "./context.ts";
import { isLatitude, isLongitude } from "./coordinates.ts";
import { type Gridded, namesProjection } from "./grids.ts";
import { inKilometres } from "./units.ts";

export interface Frame {
  readonly placement: Placement;
  /** From the values of the x and y variables to the header's. */
  readonly toGrid: readonly [x: (value: number) => number, y: (value: number) => number];
  /** The radius of the dataset's earth, in MDV's. */
  readonly radius: number;
  /** Not zero if the dataset's earth is an ellipsoid. */
  readonly flattening: number;
}

const MDV_EARTH = { radius: 1, flattening: 0 };
const REGRID = "Regrid it to latitude and longitude, or leave it out with --select.";

function placed(code: number, lat = 0, lon = 0, params: readonly number[] = []): Placement {
  return {
    proj_type: code,
    proj_origin_lat: lat,
    proj_origin_lon: lon,
    proj_param: Array.from({ length: 8 }, (_, index) => params[index] ?? 0),
    proj_rotation: code === PROJ.flat ? params[0] : 0,
  };
}

function kilometresIn(axis: VariableParts): number {
  const units = textNamed(axis, "units");
  const factor = inKilometres(units);
  if (factor === undefined)
    throw refusal(
      axis,
      `its units, "${units}", are not a length that sciconv knows`,
      "Give it units of m or km.",
    );
  return factor;
}

/** Degrees east of Greenwich, where the dataset's longitudes are 0. */
function primeMeridianOf(attributes: Attributes | undefined): number {
  return (attributes && numberOf(attributes, "longitude_of_prime_meridian")) || 0;
}

/** A parameter's values as they are on MDV's earth. */
function parameterOf(attributes: Attributes, key: string): number[] {
  const offset = key.includes("longitude") ? primeMeridianOf(attributes) : 0;
  const radius = key === HEIGHT ? earthOf(attributes).radius : 1;
  return scalarsOf(attributes.get(key)).map((value) => (Number(value) + offset) / radius);
}

function readMapping(attributes: Attributes, field: VariableParts): { placement: Placement; shrink: number } {
  const name = String(attributes.get("grid_mapping_name")?.value ?? "").trim();
  const projection = PROJECTIONS.find((candidate) => candidate.name === name);
  if (!projection)
    throw refusal(
      field,
      name ? `MDV has no ${name} projection` : "its grid mapping has no grid_mapping_name",
      REGRID,
    );
  const parameters: Parameters = {
    get: (key) => parameterOf(attributes, key)[0],
    need(...keys) {
      const values = keys.map((key) => parameterOf(attributes, key)).find(({ length }) => length > 0);
      if (!values)
        throw refusal(
          field,
          `its ${name} grid mapping has no ${keys[0]}`,
          "Add that attribute, or leave it out with --select.",
        );
      return values;
    },
  };
  const { lat, lon, params, shrink = 1 } = projection.place(parameters);
  const placement = placed(projection.code, lat, lon, params);
  if (!mapOf(placement) || !(shrink > 0))
    throw refusal(field, `its ${name} grid mapping has impossible parameters`, REGRID);
  return { placement, shrink };
}

function earthOf(attributes: Attributes): Pick<Frame, "radius" | "flattening"> {
  const [sphere, major, minor, inverse] = [
    "earth_radius",
    "semi_major_axis",
    "semi_minor_axis",
    "inverse_flattening",
  ].map((name) => numberOf(attributes, name));
  const stated = sphere || major || EARTH_RADIUS_M;
  // Some writers give it in kilometres.
  const radius = (stated < 1e4 ? stated * 1000 : stated) / EARTH_RADIUS_M;
  return { radius, flattening: sphere ? 0 : inverse ? 1 / inverse : 1 - (minor || stated) / stated };
}

/** Whether a header would be shown with the grid mapping that gave `placement`. */
function sameProjection(header: FieldHeader, placement: Placement, field: VariableParts): boolean {
  const map = mapOf(header);
  const shown = map?.name && readMapping(new Map(gridMappingOf(header, map)), field).placement;
  return JSON.stringify(shown) === JSON.stringify(placement);
}

function projectedFrame(
  { field, x, y }: Gridded,
  attributes: Attributes,
  before: FieldHeader | undefined,
): Frame {
  const { placement, shrink } = readMapping(attributes, field);
  const earth = earthOf(attributes);
  // The file's own spelling of the same projection stays, with its false origin.
  const kept = before && sameProjection(before, placement, field) ? before : placement;
  const [east, north] = mapOf(kept)?.falseOrigin ?? [0, 0];
  const along = (axis: VariableParts, offsetName: string, origin: number): ((value: number) => number) => {
    const [offset, factor] = [
      numberOf(attributes, offsetName) ?? 0,
      kilometresIn(axis) / shrink / earth.radius,
    ];
    return (value) => (value - offset) * factor + origin;
  };
  return {
    ...earth,
    placement: kept,
    toGrid: [along(x, "false_easting", east), along(y, "false_northing", north)],
  };
}

/** For a field with MDV's own projection members as attributes. LROSE gives a radar's origin in a grid mapping. */
function barePlacement({ placedBy, mapping }: Gridded): Placement {
  const layout = WIDE.layouts.field;
  const placement = takeMembers(layout, asStored(layout, {}), PLACEMENT_ATTRIBUTES, placedBy.attributes);
  if (mapping) {
    placement.proj_origin_lat ||= numberOf(mapping.attributes, "latitude_of_projection_origin") ?? 0;
    placement.proj_origin_lon ||= numberOf(mapping.attributes, "longitude_of_projection_origin") ?? 0;
  }
  return placement;
}

function bareFrame({ x, y }: Gridded, placement: Placement): Frame {
  const mapped = mapOf(placement) !== undefined;
  const [alongX, alongY] = [mapped || isRadar(placement) ? kilometresIn(x) : 1, mapped ? kilometresIn(y) : 1];
  return { ...MDV_EARTH, placement, toGrid: [(value) => value * alongX, (value) => value * alongY] };
}

/** `before` is the field's header, if it was MDV. */
export function readFrame(grid: Gridded, before: FieldHeader | undefined): Frame {
  const { field, x, y, mapping, placedBy } = grid;
  const name = mapping && textNamed(mapping, "grid_mapping_name");
  if (isLongitude(x) && isLatitude(y) && name !== "rotated_latitude_longitude") {
    const placement = before?.proj_type === PROJ.latLon ? before : placed(PROJ.latLon);
    const prime = primeMeridianOf(mapping?.attributes);
    return { ...MDV_EARTH, placement, toGrid: [prime ? (lon) => lon + prime : Number, Number] };
  }
  if (placedBy.attributes.has(PROJECTION_CODE) && !PROJECTIONS.some((projection) => projection.name === name))
    return bareFrame(grid, barePlacement(grid));
  if (mapping) return projectedFrame(grid, mapping.attributes, before);
  if (before && isRadar(before) && !namesProjection(field)) return bareFrame(grid, before);
  throw refusal(
    field,
    `${x.name} and ${y.name} are not longitude and latitude, and no grid_mapping says where they are`,
    REGRID,
  );
}
