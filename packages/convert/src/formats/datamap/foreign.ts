// What DataMap lacks, and the passes that make up for it, for data from another format.

import { DATAMAP_ORIGIN, fitsScalar, MAX_RANK, RESIDUE_SCALAR } from "@sciconv/datamap/internal";
import { type Attribute, isNumeric, product, shapeOf, textOf, weightOf } from "@sciconv/model/internal";
import { type Axis, type Field, isCoordinate, type Scope, scopesOf, sitesOf } from "../../draft.ts";
import { attributeValues } from "../../passes/attributes/attribute-values.ts";
import { asNumbers, asPrintable, asText, type Encoded } from "../../passes/attributes/forms.ts";
import { scalarAttributes } from "../../passes/attributes/scalar-attributes.ts";
import { never, type Step, step } from "../../passes/pass.ts";
import { axes } from "../../passes/structure/axes.ts";
import { flatten } from "../../passes/structure/flatten.ts";
import { type Folding, fold, toRank } from "../../passes/structure/fold.ts";
import { legalNames } from "../../passes/structure/names.ts";
import { origin } from "../../passes/structure/origin.ts";
import { records } from "../../passes/structure/records.ts";
import { tabulate } from "../../passes/structure/tabulate.ts";
import { characters } from "../../passes/types/characters.ts";
import { compound } from "../../passes/types/compound.ts";
import { flags } from "../../passes/types/flags.ts";
import { parts } from "../../passes/types/parts.ts";
import { ragged } from "../../passes/types/ragged.ts";
import { retype } from "../../passes/types/retype.ts";
import { terminated } from "../../passes/types/terminated.ts";
import { textWidth } from "../../passes/types/text-width.ts";

/** Readers hold a whole record, so arrays larger than this take a record for each step of their first axis. */
const MAX_WHOLE_BYTES = 4 << 20;
/** A record must stay under 2 GiB. The first has both the whole arrays and a step of others. */
const MAX_SHARE_BYTES = 960 << 20;

function legalName(name: string): string {
  return name.replace(/[\0\p{Surrogate}]/gu, "_") || "_";
}

/** The rows of tables and the unlimited dimensions; failing those, a dimension of time. */
function recordAxes(root: Scope): Set<Axis> {
  const stated = scopesOf(root).flatMap(([, { rows, dimensions }]) =>
    dimensions.filter((axis) => axis.unlimited || axis === rows),
  );
  const times = sitesOf(root).flatMap(({ variable }) =>
    isCoordinate(variable) && / since /.test(textOf(variable.attributes.get("units")) ?? "")
      ? variable.dimensions
      : [],
  );
  return new Set((stated.length > 0 ? stated : times.slice(0, 1)).filter(({ size }) => size > 0));
}

/** For each first dimension, the bytes of the variables along it. */
function bytesAlong(variables: readonly Field[]): Map<Axis | undefined, number> {
  const bytes = new Map<Axis | undefined, number>();
  for (const variable of variables) {
    const [first] = variable.dimensions;
    bytes.set(first, (bytes.get(first) ?? 0) + product(shapeOf(variable)) * weightOf(variable.type));
  }
  return bytes;
}

/** The variables that go whole into the first record, while it has room. */
function chooseWhole(variables: readonly Field[], stepped: ReadonlySet<Axis>): Set<Field> {
  const whole = new Set<Axis | undefined>([undefined]);
  let room = MAX_SHARE_BYTES;
  for (const [first, bytes] of bytesAlong(variables)) {
    if (!first || stepped.has(first) || bytes > Math.min(room, MAX_WHOLE_BYTES)) continue;
    whole.add(first);
    room -= bytes;
  }
  return new Set(variables.filter(({ dimensions }) => whole.has(dimensions[0])));
}

/** Where one step of a dimension is too much for a record, the next dimensions are stepped through too. */
function foldLargeSteps(): Folding {
  let bytes: Map<Axis | undefined, number> | undefined;
  return ({ variable, scope }) => {
    bytes ??= bytesAlong(scope.variables);
    const [first] = variable.dimensions;
    if (!first || (bytes.get(first) ?? 0) <= first.size * MAX_SHARE_BYTES) return [0, 0];
    const shape = shapeOf(variable);
    const fits = (_: number, axis: number): boolean =>
      product(shape.slice(axis + 1)) * weightOf(variable.type) <= MAX_WHOLE_BYTES;
    return [0, shape.findIndex(fits) + 1 || shape.length];
  };
}

function encodeAttribute(attribute: Attribute): Encoded | undefined {
  if (fitsScalar(attribute)) return undefined;
  const { value } = attribute;
  const number =
    typeof value === "boolean" || typeof value === "number"
      ? asNumbers(attribute, ["int8", "float32"])
      : undefined;
  const encoded = number ?? asText(attribute);
  return fitsScalar(encoded.attribute) ? encoded : asPrintable(encoded);
}

/** The steps that turn any text into strings of one width. */
export const TEXT_STEPS: readonly Step[] = [step(characters, undefined), step(textWidth, { holds: never })];

export function foreignSteps(root: Scope): (Step | Step[])[] {
  const stepped = recordAxes(root);
  const holdsLists = ({ type, dimensions }: Field): boolean =>
    type.kind === "ragged" &&
    isNumeric(type.element.kind) &&
    dimensions.length === 1 &&
    stepped.has(dimensions[0]);
  return [
    step(origin, { format: DATAMAP_ORIGIN }),
    step(flatten, { keeps: never }),
    [step(compound, undefined), step(ragged, { holds: holdsLists, legalName })],
    step(parts, ["complex", "opaque"]),
    step(flags, ["boolean", "bit", "enum"]),
    ...TEXT_STEPS,
    step(terminated, undefined),
    step(retype, { candidates: (_site, kind) => (kind === "float16" ? ["float32"] : []), hint: "" }),
    step(fold, foldLargeSteps()),
    step(fold, toRank(MAX_RANK)),
    step(legalNames, {
      ignoresCase: false,
      node: ({ name }) => (name === RESIDUE_SCALAR ? `${name}_` : legalName(name)),
    }),
    step(attributeValues, { encode: (_owner, _name, attribute) => encodeAttribute(attribute) }),
    step(tabulate, {
      maxColumns: Number.MAX_SAFE_INTEGER,
      grids: (variables) => chooseWhole(variables, stepped),
      isCell: never,
      leads: never,
    }),
    step(axes, undefined),
    step(scalarAttributes, { reserved: RESIDUE_SCALAR, legalName }),
    step(records, undefined),
  ];
}
