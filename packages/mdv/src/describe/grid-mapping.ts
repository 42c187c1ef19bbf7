// The attributes of a CF grid mapping variable.
import { type Attribute, numericAttribute } from "@sciconv/model/internal";
import { texts } from "../attributes.ts";
import { type MapProjection, type Placement, PROJ, ROTATION } from "../geometry/projections.ts";
import { EARTH_RADIUS_KM, RADIANS } from "../geometry/sphere.ts";

export const EARTH_RADIUS_M = Math.round(EARTH_RADIUS_KM * 1000);

/** CF's attributes cannot turn a grid, but well-known text can, and pyproj prefers it. */
function rotatedWkt(
  { proj_origin_lat, proj_origin_lon, proj_param }: Placement,
  [east, north]: readonly number[],
): string {
  const [cos, sin] = [Math.cos(proj_param[0] * RADIANS), Math.sin(proj_param[0] * RADIANS)];
  const [degree, metre, unity] = [
    `ANGLEUNIT["degree",${RADIANS}]`,
    'LENGTHUNIT["metre",1]',
    'SCALEUNIT["unity",1]',
  ];
  const parameters = (...list: [string, number, string][]): string =>
    list
      .map(([name, value, unit]) => `PARAMETER["${name}",${String(value).toUpperCase()},${unit}]`)
      .join(",");
  const earth = `BASEGEOGCRS["sphere",DATUM["sphere",ELLIPSOID["sphere",${EARTH_RADIUS_M},0]]]`;
  const origin = parameters(
    ["Latitude of natural origin", proj_origin_lat, degree],
    ["Longitude of natural origin", proj_origin_lon, degree],
  );
  const turn = parameters(
    ["A0", east, metre],
    ["A1", cos, unity],
    ["A2", -sin, unity],
    ["B0", north, metre],
    ["B1", sin, unity],
    ["B2", cos, unity],
  );
  return [
    'DERIVEDPROJCRS["rotated flat grid"',
    `BASEPROJCRS["flat grid",${earth},CONVERSION["flat",METHOD["Modified Azimuthal Equidistant"],${origin}]]`,
    `DERIVINGCONVERSION["rotation",METHOD["Affine parametric transformation",ID["EPSG",9624]],${turn}]`,
    `CS[Cartesian,2],AXIS["x",east],AXIS["y",north],${metre}]`,
  ].join(",");
}

/** `map` is undefined for latitude and longitude. A false origin is given in metres. */
export function gridMappingOf(placement: Placement, map: MapProjection | undefined): [string, Attribute][] {
  const offsets = map?.falseOrigin.map((km) => km * 1000 + 0) ?? [];
  const numbers = {
    ...(map && { ...map.parameters, false_easting: offsets[0], false_northing: offsets[1] }),
    earth_radius: EARTH_RADIUS_M,
  };
  return [
    ...texts({ grid_mapping_name: placement.proj_type === PROJ.latLon ? "latitude_longitude" : map?.name }),
    ...Object.entries(numbers).map(([name, value]): [string, Attribute] => [
      name,
      numericAttribute("float64", [value].flat()),
    ]),
    ...texts({ crs_wkt: ROTATION in numbers ? rotatedWkt(placement, offsets) : undefined }),
  ];
}
