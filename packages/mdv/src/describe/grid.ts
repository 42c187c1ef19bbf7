// A field's geometry as CF coordinate variables and a grid mapping.
import { type Attribute, type Dimension, numericAttribute, textAttribute } from "@sciconv/model/internal";
import { PLACEMENT_ATTRIBUTES, showMembers, texts } from "../attributes.ts";
import type { Contents, MdvField, Warn } from "../contents.ts";
import { LEVEL, LEVEL_KINDS, levelsOf } from "../geometry/levels.ts";
import { type AxisValues, positionsOf } from "../geometry/positions.ts";
import { isRadar, type MapProjection, mapOf, PROJ, PROJECTIONS, ROTATION } from "../geometry/projections.ts";
import type { FieldHeader } from "../headers/layouts.ts";
import type { Companions } from "./companions.ts";
import { gridMappingOf } from "./grid-mapping.ts";

export const LEVEL_TYPE = "mdv_vlevel_type";

interface AxisStyle {
  readonly name: string;
  readonly long_name: string;
  readonly standard_name?: string;
  readonly units?: string;
}

interface Grid {
  /** z, y, x. */
  readonly dimensions: readonly Dimension[];
  /** Those of the field's attributes that place it. */
  readonly attributes: readonly [string, Attribute][];
  /** Names of auxiliary coordinates. */
  readonly coordinates: readonly string[];
}

const ANGLE_NAMES: Readonly<Record<number, string>> = {
  [LEVEL.elevation]: "elevation",
  [LEVEL.azimuth]: "azimuth",
};

function stylesOf({ proj_type }: FieldHeader, map: MapProjection | undefined): [x: AxisStyle, y: AxisStyle] {
  if (proj_type === PROJ.latLon) {
    return [
      { name: "x", long_name: "longitude", standard_name: "longitude", units: "degrees_east" },
      { name: "y", long_name: "latitude", standard_name: "latitude", units: "degrees_north" },
    ];
  }
  if (isRadar({ proj_type })) {
    const angle = proj_type === PROJ.polarRadar ? LEVEL.azimuth : LEVEL.elevation;
    const { long_name = "", standard_name, units } = LEVEL_KINDS.get(angle) ?? {};
    return [
      { name: "range", long_name: "slant range", standard_name: "projection_range_coordinate", units: "km" },
      { name: ANGLE_NAMES[angle], long_name, standard_name, units },
    ];
  }
  // CF wants a false origin in the units of x and y, and PROJ takes it for metres whatever they are.
  const units = map && (map.name && map.falseOrigin.some(Boolean) ? "m" : "km");
  const projected = map?.name !== undefined && !(ROTATION in map.parameters);
  const style = (name: string): AxisStyle => ({
    name,
    long_name: `${name} of the grid`,
    standard_name: projected ? `projection_${name}_coordinate` : undefined,
    units,
  });
  return [style("x"), style("y")];
}

function oddityOf(header: FieldHeader, map: MapProjection | undefined): string | undefined {
  const { proj_type, proj_rotation, proj_param } = header;
  if (proj_type === PROJ.latLon || isRadar(header)) return undefined;
  if (!map) {
    const why = PROJECTIONS.some(({ code }) => code === proj_type)
      ? "has impossible parameters"
      : "is unfamiliar";
    return `its projection, code ${proj_type}, ${why}; x and y are the header's bare numbers`;
  }
  if (!map.name)
    return "its Mercator projection has an origin off the equator, which CF cannot express; use its lat and lon";
  if (ROTATION in map.parameters)
    return `its grid is turned by ${proj_param[0]} degrees, which CF's attributes cannot express; use its lat and lon, or crs_wkt`;
  if (proj_type === PROJ.flat && proj_rotation !== 0)
    return `its proj_rotation is ${proj_rotation} but its proj_param[0] is 0; it is read as not turned, as LROSE does`;
  return undefined;
}

function describeLevels(field: MdvField, { master }: Contents, made: Companions, warn: Warn): AxisValues {
  const { type, values } = levelsOf(field, master);
  const kind = LEVEL_KINDS.get(type);
  if (!kind)
    warn(
      `/${field.name}`,
      `its kind of vertical level, code ${type}, is unfamiliar; z is the header's bare numbers`,
    );
  const { proj_type } = field.header;
  const name = isRadar(field.header)
    ? ANGLE_NAMES[proj_type === PROJ.polarRadar ? LEVEL.elevation : LEVEL.azimuth]
    : "z";
  return made.shared([name, type, values], () => {
    const dimension = made.dimension(name, values.length);
    const attributes = texts({ long_name: "level", ...kind, axis: "Z" });
    attributes.push([LEVEL_TYPE, numericAttribute("int32", [type])]);
    made.computed(dimension.name, "float32", [dimension], attributes, ([level]) => values[level]);
    return { dimension, at: (level) => values[level] };
  });
}

export function describeGrid(field: MdvField, contents: Contents, made: Companions, warn: Warn): Grid {
  const { header } = field;
  const map = mapOf(header);
  const oddity = oddityOf(header, map);
  if (oddity) warn(`/${field.name}`, oddity);
  const mapping = header.proj_type === PROJ.latLon || map?.name ? gridMappingOf(header, map) : undefined;
  const bare = showMembers(contents.variant.layouts.field, header, PLACEMENT_ATTRIBUTES);
  const placement = (mapping ?? bare).map(([name, { value }]) => [name, String(value)]);

  const axis = (
    letter: string,
    { name, ...style }: AxisStyle,
    size: number,
    first: number,
    step: number,
  ): AxisValues =>
    made.shared([letter, placement, size, first, step], () => {
      const dimension = made.dimension(name, size);
      const at = (index: number): number => first + index * step;
      const factor = style.units === "m" ? 1000 : 1;
      made.computed(
        dimension.name,
        "float64",
        [dimension],
        texts({ ...style, axis: letter }),
        ([index]) => at(index) * factor,
      );
      return { dimension, at };
    });
  const styles = stylesOf(header, map);
  const z = describeLevels(field, contents, made, warn);
  const y = axis("Y", styles[1], header.ny, header.grid_miny, header.grid_dy);
  const x = axis("X", styles[0], header.nx, header.grid_minx, header.grid_dx);

  const crs =
    mapping && made.shared([placement], () => made.computed(made.name("crs"), "int32", [], mapping, () => 0));
  // Where CF cannot say the projection, latitude and longitude have to.
  const positions = (): string[] =>
    positionsOf(header, { x, y, z }).map((variable) => {
      const name = made.name(variable.name);
      made.variables.push({ ...variable, name });
      return name;
    });
  const inexpressible = map !== undefined && styles[0].standard_name === undefined;
  return {
    dimensions: [z, y, x].map(({ dimension }) => dimension),
    attributes: crs ? [["grid_mapping", textAttribute(crs)]] : bare,
    coordinates: inexpressible
      ? made.shared(["positions", y.dimension.name, x.dimension.name], positions)
      : [],
  };
}
