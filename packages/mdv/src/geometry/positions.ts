// The latitude and longitude of every cell, computed as they are read.
import {
  type Dimension,
  numericAttribute,
  textAttribute,
  textOf,
  type VariableParts,
} from "@sciconv/model/internal";
import { computedReader } from "../readers.ts";
import { isRadar, mapOf, type Placement, PROJ } from "./projections.ts";
import { azimuthal, EARTH_RADIUS_KM, groundRange, type Inverse, RADIANS } from "./sphere.ts";

/** An axis, with its values in MDV's own units. */
export interface AxisValues {
  readonly dimension: Dimension;
  at(index: number): number;
}

interface Axes {
  readonly x: AxisValues;
  readonly y: AxisValues;
  readonly z: AxisValues | undefined;
}

const COMPUTED = "computed from the grid's projection";

/** Whether `positionsOf` made this variable, which then says nothing that the headers do not. */
export function isComputedPosition({ attributes }: VariableParts): boolean {
  return textOf(attributes.get("source")) === COMPUTED;
}

interface Locator {
  readonly axes: readonly AxisValues[];
  /** In degrees. */
  locate(index: readonly number[]): [lat: number, lon: number];
}

function inDegrees([lat, east]: ReturnType<Inverse>, meridian: number): [lat: number, lon: number] {
  const lon = meridian + east / RADIANS;
  return [lat / RADIANS, lon - 360 * Math.round(lon / 360)];
}

function locatorFor(placement: Placement, { x, y, z }: Axes): Locator | undefined {
  if (placement.proj_type === PROJ.latLon) return { axes: [y, x], locate: ([j, i]) => [y.at(j), x.at(i)] };
  if (isRadar(placement) && z) {
    const along = azimuthal(placement.proj_origin_lat * RADIANS, (distance) => distance);
    const locate: Locator["locate"] = ([k, j, i]) => {
      const [azimuth, elevation] =
        placement.proj_type === PROJ.polarRadar ? [y.at(j), z.at(k)] : [z.at(k), y.at(j)];
      const distance = groundRange(x.at(i), elevation * RADIANS) / EARTH_RADIUS_KM;
      return inDegrees(
        along(distance * Math.sin(azimuth * RADIANS), distance * Math.cos(azimuth * RADIANS)),
        placement.proj_origin_lon,
      );
    };
    return { axes: [z, y, x], locate };
  }
  const map = mapOf(placement);
  if (!map) return undefined;
  const [east, north] = map.falseOrigin;
  return {
    axes: [y, x],
    locate: ([j, i]) =>
      inDegrees(
        map.inverse((x.at(i) - east) / EARTH_RADIUS_KM, (y.at(j) - north) / EARTH_RADIUS_KM),
        map.meridian,
      ),
  };
}

/** `lat` and `lon` over (y, x), or for a radar over all three axes. None if the projection gives no positions. */
export function positionsOf(placement: Placement, axes: Axes): VariableParts[] {
  const locator = locatorFor(placement, axes);
  if (!locator) return [];
  const variable = (
    name: string,
    standardName: string,
    units: string,
    at: (index: readonly number[]) => number,
  ): VariableParts => ({
    name,
    type: { kind: "float64" },
    dimensions: locator.axes.map(({ dimension }) => dimension),
    attributes: new Map([
      ["standard_name", textAttribute(standardName)],
      ["units", textAttribute(units)],
      ["source", textAttribute(COMPUTED)],
      ["_FillValue", numericAttribute("float64", [Number.NaN])],
    ]),
    reader: computedReader("float64", at),
  });
  return [
    variable("lat", "latitude", "degrees_north", (index) => locator.locate(index)[0]),
    variable("lon", "longitude", "degrees_east", (index) => locator.locate(index)[1]),
  ];
}
