// What a coordinate variable measures (CF 1.8, chapter 4).
import type { VariableParts } from "@sciconv/model/internal";
import { textNamed } from "./context.ts";
import { DEGREES, DEGREES_EAST, DEGREES_NORTH, inHectopascals, inKilometres } from "./units.ts";

const VERTICAL_NAME = /^(z|p?lev(el)?s?|height|alt(itude)?|depth)(_?\d+)?$/i;
const VERTICAL_STANDARD_NAME =
  /^(altitude|height|depth|air_pressure|geopotential_height|air_potential_temperature|atmosphere_\w+_coordinate)/;

export function isLongitude(variable: VariableParts): boolean {
  return isAngle(variable, DEGREES_EAST, "longitude", /^lon(gitude)?$/i);
}

export function isLatitude(variable: VariableParts): boolean {
  return isAngle(variable, DEGREES_NORTH, "latitude", /^lat(itude)?$/i);
}

function isAngle(variable: VariableParts, spelling: RegExp, standardName: string, name: RegExp): boolean {
  const units = textNamed(variable, "units");
  const named = textNamed(variable, "standard_name") === standardName || name.test(variable.name);
  return spelling.test(units) || (named && (units === "" || DEGREES.test(units)));
}

export function isTime(variable: VariableParts): boolean {
  return /\ssince\s/.test(textNamed(variable, "units"));
}

export function axisOf(variable: VariableParts): string | undefined {
  const [stated, standardName, units] = ["axis", "standard_name", "units"].map((name) =>
    textNamed(variable, name),
  );
  if (isTime(variable)) return "T";
  if (/^[XYZ]$/i.test(stated)) return stated.toUpperCase();
  if (isLongitude(variable) || /^(projection_x_\w*coordinate|grid_longitude)$/.test(standardName)) return "X";
  if (isLatitude(variable) || /^(projection_y_\w*coordinate|grid_latitude)$/.test(standardName)) return "Y";
  if (/^[xy]$/i.test(variable.name) && inKilometres(units)) return variable.name.toUpperCase();
  const named = VERTICAL_STANDARD_NAME.test(standardName) || VERTICAL_NAME.test(variable.name);
  return named || variable.attributes.has("positive") || inHectopascals(units) ? "Z" : undefined;
}
