// For a target where floats mark missing values only with NaN, and integers with a single value.
// Each marker becomes a NaN with a payload of its own, so that it stays distinct and can come back.
import {
  asFixed,
  type BlockReader,
  type ByteOrder,
  blockOfNumbers,
  encodeNumbers,
  findWords,
  INTEGER_KINDS,
  isInteger,
  mapElements,
  missingMarkers,
  NUMERIC_SIZE,
  type NumericKind,
  numbersOf,
  numericAttribute,
  packedBlock,
  packedCopy,
  type Scalar,
} from "@sciconv/model/internal";
import * as z from "zod/mini";
import type { Field, Site } from "../../draft.ts";
import { type Lowering, names, rarely } from "../pass.ts";
import { applyCast, fillOf, numericKindOf, undoCast } from "../types/cast.ts";
import { variablePass } from "../variable-pass.ts";

const note = z.object({
  /** `fill`: missing_value was copied to _FillValue. `nan`: the markers became NaNs. */
  as: z.enum(["fill", "nan"]),
  /** The floats had NaNs of their own, so not every NaN is a missing value. */
  ownNans: z.optional(z.literal(true)),
  /** Integers with several markers had to become floats first. */
  integers: z.optional(z.object({ kind: z.enum(INTEGER_KINDS), attributes: names })),
});

/** Quiet NaNs that no arithmetic produces. They are in stored files: never change them. */
function nanFor(index: number, kind: NumericKind, order: ByteOrder): Uint8Array {
  const payload = 0x5c0000 + index;
  return kind === "float32"
    ? encodeNumbers("uint32", [0x7f800000 + payload], order)
    : encodeNumbers("uint64", [0x7ff8000000000000n + BigInt(payload)], order);
}

export function markersOf(variable: Field, kind: NumericKind): Scalar[] {
  return missingMarkers(variable.attributes, kind).filter((marker) => !Number.isNaN(marker));
}

function swapMarkers(
  reader: BlockReader,
  kind: NumericKind,
  markers: readonly Scalar[],
  toNan: boolean,
): BlockReader {
  // Zero and negative zero are equal to readers, so a marker of zero stands for both.
  const all = markers.includes(0) ? [...markers, -0] : markers;
  return mapElements(reader, (block, batch) => {
    const { order } = asFixed(block);
    const bytes = packedCopy(block, batch);
    for (const [index, marker] of all.entries()) {
      const pair = [encodeNumbers(kind, [marker], order), nanFor(index, kind, order)];
      const [from, to] = toNan ? pair : pair.reverse();
      findWords(bytes, from, (at) => {
        for (let byte = 0; byte < to.length; byte++) bytes[at + byte] = to[byte];
        return true;
      });
    }
    return packedBlock(bytes, order);
  });
}

function hasNans(variable: Field, kind: NumericKind, context: Lowering): Promise<boolean> {
  return rarely(
    variable,
    (block, batch) => (numbersOf(block, kind, batch) as Float64Array).includes(Number.NaN),
    context,
  );
}

export const oneMarker = variablePass({
  name: "one-marker",
  note,

  async lower(
    site,
    rules: { exempt(site: Site): boolean },
    context,
  ): Promise<z.infer<typeof note> | undefined> {
    const { variable, path } = site;
    const { report, label } = context;
    const kind = numericKindOf(variable);
    const markers = kind ? markersOf(variable, kind) : [];
    if (!kind || markers.length === 0 || rules.exempt(site)) return undefined;
    if (isInteger(kind) && (markers.length === 1 || NUMERIC_SIZE[kind] === 8)) {
      if (markers.length > 1)
        report("warning", path, `${label} readers will mask only ${markers[0]} of its missing values`);
      if (fillOf(variable) !== undefined) return undefined;
      variable.attributes.set("_FillValue", numericAttribute(kind, [markers[0]]));
      return { as: "fill" };
    }
    const ownNans = !isInteger(kind) && (await hasNans(variable, kind, context)) ? true : undefined;
    const float = NUMERIC_SIZE[kind] >= (isInteger(kind) ? 4 : 8) ? "float64" : "float32";
    const integers = isInteger(kind)
      ? { kind, attributes: applyCast(variable, kind, { kind: float }) }
      : undefined;
    variable.reader = swapMarkers(variable.reader, float, markersOf(variable, float), true);
    report(
      "changed",
      path,
      `its missing values (${markers.join(", ")}) are NaN${integers ? `, in ${float}` : ""}`,
    );
    return { as: "nan", integers, ownNans };
  },

  async raise({ variable }, { as, integers, ownNans }, { survey }) {
    const kind = numericKindOf(variable);
    if (as === "fill") {
      const others = new Map([...variable.attributes].filter(([name]) => name !== "_FillValue"));
      if (kind && missingMarkers(others, kind)[0] === fillOf(variable)) variable.attributes = others;
      return undefined;
    }
    if (kind !== "float32" && kind !== "float64") return "it no longer holds floats";
    const markers = markersOf(variable, kind);
    variable.reader = swapMarkers(variable.reader, kind, markers, false);
    if (ownNans || markers.length === 0) return undefined;
    const marker = Number(markers[0]);
    // Any other NaN was put there by an edit, and means missing too.
    variable.reader = mapElements(variable.reader, (block, batch) => {
      const values = numbersOf(block, kind, batch) as Float64Array;
      for (let index = 0; index < values.length; index++)
        if (Number.isNaN(values[index])) values[index] = marker;
      return blockOfNumbers(kind, values);
    });
    return integers && undoCast(variable, { kind: integers.kind }, integers.attributes, survey);
  },
});
