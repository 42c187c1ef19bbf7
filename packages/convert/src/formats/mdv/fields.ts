// The steps that make a gridded variable fit a field, where they need to know about MDV.

import { axisPositions, findRoles, isColour, notedHeader } from "@sciconv/mdv/internal";
import {
  createVariable,
  decode,
  isInteger,
  missingMarkers,
  NUMERIC_SIZE,
  type NumericKind,
  numbersOf,
  packingOf,
  product,
  UnsupportedError,
} from "@sciconv/model/internal";
import { type Axis, type Field, type Scope, segment } from "../../draft.ts";
import type { Context, Step } from "../../passes/pass.ts";
import type { Stack } from "../../passes/structure/unstack.ts";
import { exactCasts, numericKindOf } from "../../passes/types/cast.ts";
import { castTo } from "../../passes/types/retype.ts";
import { forVariables, warnIf } from "../../passes/watch.ts";
import { unpackVariable } from "../../transforms/unpack.ts";

const MAX_PARTS = 1000;
const SMALL_INTEGERS: readonly NumericKind[] = ["uint16", "int16"];

/** The variables that will be fields, each with its z, y and x dimensions. They are known once the types are plain. */
export class Fields {
  #axes = new Map<Field, Axis[]>();
  /** Those whose MDV header already said how they mark missing values, in a way that no other would be given. */
  readonly #ownMarkers = new Set<Field>();

  async find(root: Scope): Promise<void> {
    const { grids } = findRoles(root.variables);
    this.#axes = new Map(
      grids.map((grid) => [
        grid.field,
        axisPositions(grid).flatMap((axis) => grid.field.dimensions[axis] ?? []),
      ]),
    );
    for (const { field } of grids) {
      const before = await notedHeader(field);
      if (before && (isInteger(field.type.kind) || Number.isNaN(before.missing_data_value)))
        this.#ownMarkers.add(field);
    }
  }

  has(variable: Field): boolean {
    return this.#axes.has(variable);
  }

  axesOf(variable: Field): Axis[] {
    return this.#axes.get(variable) ?? [];
  }

  needsMarker(variable: Field): boolean {
    return this.has(variable) && !isColour(variable) && !this.#ownMarkers.has(variable);
  }

  /** 8-bit and 16-bit integers stay, signed ones to be shifted. Only those can be packed. */
  replacementTypes(variable: Field, kind: NumericKind): readonly NumericKind[] {
    if (!this.has(variable) || kind === "float32" || isSmallInteger(kind) || isColour(variable)) return [];
    return packingOf(variable.attributes).isPacked ? SMALL_INTEGERS : ["float32"];
  }
}

function isSmallInteger(kind: NumericKind): boolean {
  return isInteger(kind) && NUMERIC_SIZE[kind] <= 2;
}

/** Applies the packing of floats, and of integers too large for 16 bits. */
export function unpackWide(fields: Fields): Step {
  return {
    name: "unpack-wide",
    async run(root, { survey, report }) {
      for (const variable of root.variables) {
        const kind = numericKindOf(variable);
        if (
          !kind ||
          isSmallInteger(kind) ||
          !fields.has(variable) ||
          !packingOf(variable.attributes).isPacked
        )
          continue;
        const casts = isInteger(kind) ? SMALL_INTEGERS.map((small) => castTo(variable, small)) : [];
        if (casts.length > 0 && (await exactCasts(variable, kind, casts, survey)).length > 0) continue;
        unpackVariable(variable, kind);
        report(
          "lost",
          `/${segment(variable.name)}`,
          `its ${kind} values are unpacked for good, since MDV scales only 8-bit and 16-bit integers`,
        );
      }
      return [];
    },
  };
}

/** MDV has no valid range. */
export function watchLimits(fields: Fields): Step {
  return forVariables("watch-limits", (site, context) => {
    const { variable } = site;
    const kind = numericKindOf(variable);
    if (
      !kind ||
      !fields.has(variable) ||
      ![...variable.attributes.keys()].some((name) => /^valid_(min|max|range)$/.test(name))
    )
      return;
    const limited = createVariable({
      ...variable,
      attributes: new Map(variable.attributes),
      defaultFill: undefined,
    });
    const markers = missingMarkers(variable.attributes, kind);
    warnIf(
      site,
      context,
      (block, batch) => {
        const stored = numbersOf(block, kind, batch);
        const masked = (value: number, at: number): boolean =>
          Number.isNaN(value) && !Number.isNaN(stored[at]) && !markers.includes(stored[at]);
        return (decode(limited, stored) as Float64Array).some(masked);
      },
      "it has values outside its valid range, which MDV readers will not mask",
    );
  });
}

/** The first dimension of each field that is neither space nor time. Its steps are told apart by their coordinate, if that is whole numbers. */
export async function extraDimensions(root: Scope, { signal }: Context): Promise<Stack[]> {
  const stacks: Stack[] = [];
  for (const grid of findRoles(root.variables).grids) {
    const { field: variable } = grid;
    const spatial = axisPositions(grid);
    const extra = variable.dimensions.filter(({ size }, axis) => size > 1 && !spatial.includes(axis));
    if (extra.length === 0) continue;
    const [axis] = extra;
    const count = product(extra.map(({ size }) => size));
    if (count > MAX_PARTS) {
      throw new UnsupportedError(
        `MDV has no place for its dimension ${axis.name}, and a field for each step would make ${count}`,
        {
          place: `variable ${variable.name}`,
          hint: `Pick some with --slice, such as --slice ${axis.name}=0:1.`,
        },
      );
    }
    const coordinate = root.variables.find(
      (it) =>
        it.name === axis.name && it.dimensions.length === 1 && it.dimensions[0] === axis && numericKindOf(it),
    );
    const values = coordinate
      ? Array.from((await createVariable(coordinate).read({ signal })) as Float64Array, Number)
      : [];
    const telling = new Set(values).size === axis.size && values.every(Number.isSafeInteger);
    stacks.push({
      variable,
      axis,
      labels: Array.from(
        { length: axis.size },
        (_, index) => `${axis.name}${telling ? values[index] : index}`,
      ),
    });
  }
  return stacks;
}
