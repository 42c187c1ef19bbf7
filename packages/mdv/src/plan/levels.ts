// From a CF vertical coordinate to MDV's levels.
import type { VariableParts } from "@sciconv/model/internal";
import { numberOf } from "../attributes.ts";
import type { MdvField } from "../contents.ts";
import { LEVEL_TYPE } from "../describe/grid.ts";
import { LEVEL, LEVEL_KINDS, type Levels, levelsOf, MAX_LEVELS } from "../geometry/levels.ts";
import type { MasterHeader, Variant } from "../headers/layouts.ts";
import { asStored } from "../headers/struct.ts";
import { numbersIn, type Planning, refusal, textNamed } from "./context.ts";
import type { Gridded } from "./grids.ts";
import { inHectopascals, inKilometres } from "./units.ts";

type Headers = Pick<MdvField, "header" | "vlevel">;

const LROSE_UNITS = ["", "sigma_level", "degree_Kelvin", "100 feet"];
const ABOVE_SEA = /^(altitude|geopotential_height|height_above_(mean_sea_level|geopotential_datum))$/;

/** Whether a length says that it is measured from the sea. A "height" is more often above the ground. */
function isAboveSea(z: VariableParts): boolean {
  const name = textNamed(z, "standard_name");
  return name ? ABOVE_SEA.test(name) : z.attributes.has("positive") && !/^height/i.test(z.name);
}

/** The kind of level, and what to multiply the values by. */
function kindOfLevels(z: VariableParts, field: VariableParts): [type: number, factor: number] | undefined {
  const [units, name, positive] = ["units", "standard_name", "positive"].map((key) => textNamed(z, key));
  // LROSE puts the code on the field.
  const stated = numberOf(z.attributes, LEVEL_TYPE) ?? numberOf(field.attributes, LEVEL_TYPE);
  if (stated !== undefined && units === (LEVEL_KINDS.get(stated)?.units ?? "")) return [stated, 1];
  const [pressure, length] = [inHectopascals(units), inKilometres(units)];
  if (pressure) return [LEVEL.pressure, pressure];
  const depth = /^depth/i.test(name || z.name);
  const down = positive ? positive.toLowerCase() === "down" : depth;
  if (length && (down || depth)) return [LEVEL.soil, down ? -length : length];
  if (length)
    return name === "height" ? [LEVEL.height, length / (inKilometres("ft") ?? 1)] : [LEVEL.altitude, length];
  // LROSE spells some units its own way, or leaves them out.
  if (stated !== undefined && LROSE_UNITS.includes(units)) return [stated, 1];
  const known = [...LEVEL_KINDS].find(
    ([, kind]) => kind.standard_name === name && [units || "1", "1"].includes(kind.units),
  );
  if (known) return [known[0], 1];
  return /^(K|kelvin)$/i.test(units) ? [LEVEL.theta, 1] : undefined;
}

export async function readLevels({ field, z }: Gridded, { signal, report }: Planning): Promise<Levels> {
  if (!z) return { type: LEVEL.surface, values: [0] };
  const kind = kindOfLevels(z, field);
  if (!kind)
    report(
      "warning",
      z,
      "MDV has no such kind of level; the values are written as they are, of unknown kind",
    );
  const [type, factor] = kind ?? [LEVEL.unknown, 1];
  if (type === LEVEL.altitude && !isAboveSea(z))
    report("warning", z, "its standard_name is not altitude, but it is taken for height above sea level");
  const given = await numbersIn(z, signal);
  if (factor !== 1)
    report(
      "changed",
      z,
      `its levels are in ${LEVEL_KINDS.get(type)?.units}, as ${LEVEL_KINDS.get(type)?.long_name}`,
    );
  return { type, values: given.map((value) => Math.fround(value * factor)) };
}

function sameLevels(a: Levels, b: Levels): boolean {
  return (
    a.type === b.type &&
    a.values.length === b.values.length &&
    a.values.every((value, at) => Object.is(value, b.values[at]))
  );
}

/** `before` is what the file had, if it was MDV. It is returned itself if the levels are the same. */
export function withLevels(
  base: Headers,
  levels: Levels,
  z: VariableParts | undefined,
  before: MasterHeader | undefined,
  variant: Variant,
): Headers {
  const { type, values } = levels;
  const old = before && base.header.nz <= MAX_LEVELS ? levelsOf(base, before) : undefined;
  if (old && sameLevels(old, levels)) return base;
  if (z && values.length > variant.maxLevels) {
    const pick = `${z.dimensions[0].name}=0:${variant.maxLevels}`;
    throw refusal(
      z,
      `it has ${values.length} levels, and MDV holds ${variant.maxLevels}`,
      `Pick some with --slice, such as --slice ${pick}.`,
    );
  }
  if (z && !values.every(Number.isFinite))
    throw refusal(z, "some of its levels are missing", "Pick the others with --slice.");
  const step = values.length > 1 ? values[1] - values[0] : old ? base.header.grid_dz : 1;
  const even = values.every((value, at) => Math.abs(value - values[0] - at * step) <= 1e-4 * Math.abs(step));
  // Levels of mixed kind each have their own, which a level keeps when others are dropped.
  const typeOf = (value: number): number =>
    (old?.type === type && base.vlevel?.type[old.values.indexOf(value)]) || type;
  return {
    header: {
      ...base.header,
      nz: values.length,
      vlevel_type: type,
      grid_minz: values[0],
      grid_dz: step,
      dz_constant: Number(even),
      data_dimension: values.length > 1 ? 3 : 2,
    },
    vlevel: asStored(variant.layouts.vlevel, { type: values.map(typeOf), level: [...values] }),
  };
}
