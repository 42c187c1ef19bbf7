// For a target whose small integers are all unsigned: adds half their range, and takes it off again in add_offset.
import {
  type Attribute,
  blockOfNumbers,
  castAttribute,
  isNumeric,
  mapElements,
  NUMERIC_KINDS,
  NUMERIC_SIZE,
  type NumericKind,
  numbersOf,
  numericAttribute,
  otherSign,
  scalarsOf,
  VALUE_ATTRIBUTES,
} from "@sciconv/model/internal";
import * as z from "zod/mini";
import { numberIn } from "../../attributes.ts";
import { type Field, forgetDefaultFill } from "../../draft.ts";
import { variablePass } from "../variable-pass.ts";

const kind = z.enum(NUMERIC_KINDS);

const note = z.object({
  /** The original add_offset. Absent if there was none. */
  offset: z.optional(z.tuple([kind, z.number()])),
  /** The attributes that were shifted too, with their types. */
  attributes: z.array(z.tuple([z.string(), kind])),
});

type Small = "int8" | "int16" | "uint8" | "uint16";

function halfRange(from: Small): number {
  return 2 ** (8 * NUMERIC_SIZE[from] - 1);
}

/** In `wanted` if that is exact. */
function typed(values: readonly number[], wanted: NumericKind): Attribute {
  const exact = numericAttribute("float64", values);
  return castAttribute(exact, wanted) ?? exact;
}

/** Goes to the type of the other sign, and keeps the physical values. `attributes` have the types to end up in. */
function changeSign(
  variable: Field,
  from: Small,
  attributes: readonly (readonly [string, NumericKind])[],
): void {
  const half = halfRange(from);
  const by = from.startsWith("u") ? -half : half;
  const offset = numberIn(variable, "add_offset", 0) - by * numberIn(variable, "scale_factor", 1);
  variable.attributes.set("add_offset", numericAttribute("float64", [offset]));
  for (const [name, wanted] of attributes) {
    const values = scalarsOf(variable.attributes.get(name)).map((value) => Number(value) + by);
    if (values.length > 0) variable.attributes.set(name, typed(values, wanted));
  }
  variable.type = { kind: otherSign(from) };
  forgetDefaultFill(variable);
  variable.reader = mapElements(variable.reader, (block, batch) => {
    const values = numbersOf(block, from, batch) as Int16Array;
    for (let index = 0; index < values.length; index++) values[index] ^= half;
    return blockOfNumbers(from, values);
  });
}

export const shift = variablePass({
  name: "shift",
  note,

  lower(
    { variable, path },
    rules: { applies(variable: Field): boolean },
    { report },
  ): z.infer<typeof note> | undefined {
    const from = variable.type.kind;
    if ((from !== "int8" && from !== "int16") || !rules.applies(variable)) return undefined;
    const kindOf = (name: string): NumericKind | undefined => {
      const found = variable.attributes.get(name)?.type.kind;
      return found && isNumeric(found) ? found : undefined;
    };
    // Limits given as floats are physical, and stay as they are.
    const attributes = VALUE_ATTRIBUTES.flatMap((name): [string, NumericKind][] => {
      const found = kindOf(name);
      return found && !(name.startsWith("valid_") && found.startsWith("float")) ? [[name, found]] : [];
    });
    const [offsetKind, offset] = [kindOf("add_offset"), numberIn(variable, "add_offset", 0)];
    changeSign(
      variable,
      from,
      attributes.map(([name]) => [name, otherSign(from)]),
    );
    report(
      "changed",
      path,
      `its ${from} values are stored plus ${halfRange(from)}, which its offset takes off again`,
    );
    return { offset: offsetKind && Number.isFinite(offset) ? [offsetKind, offset] : undefined, attributes };
  },

  raise({ variable }, { offset, attributes }) {
    const from = variable.type.kind;
    if (from !== "uint8" && from !== "uint16") return "it no longer holds unsigned integers";
    const [offsetKind, original = 0] = offset ?? [];
    const untouched =
      numberIn(variable, "add_offset", 0) ===
      original - halfRange(from) * numberIn(variable, "scale_factor", 1);
    const noted = new Map(attributes);
    const markers = ["_FillValue", "missing_value"].filter((name) => !noted.has(name));
    changeSign(variable, from, [...noted, ...markers.map((name) => [name, otherSign(from)] as const)]);
    // Adding back what was taken off need not give the same last digit.
    if (untouched && offsetKind) variable.attributes.set("add_offset", typed([original], offsetKind));
    else if (untouched) variable.attributes.delete("add_offset");
    return undefined;
  },
});
