import {
  type Attributes,
  byteLength,
  misfit,
  type NumericKind,
  typeName,
  type Variable,
  type VariableParts,
  writeArrays,
} from "@sciconv/model/internal";
import { type HduPlan, identitySlots, mandatorySlots } from "../hdu/plan.ts";
import { integer } from "../header/card.ts";
import {
  allAttributeSlots,
  attributeSlots,
  derived,
  type HeaderContext,
  type Slot,
} from "../header/compose.ts";
import type { Recalled } from "../notes.ts";
import { IMAGE_KEYWORDS, impliedPackingSlots, packingSlot, storedKind, storedReader } from "../packing.ts";
import { tileImage } from "../tiles/image-write.ts";
import { bitpixOf, KIND_OF_BITPIX } from "./bitpix.ts";

interface ImageContent {
  /** Undefined for the primary HDU. */
  readonly name: string | undefined;
  readonly variable: Variable | undefined;
  /** Keywords besides the variable's attributes. */
  readonly attributes: Attributes;
}

function bitpixSlot(variable: Variable | undefined, place: string): Slot {
  if (!variable)
    return derived("BITPIX", integer(8), {
      accepts: (card) => KIND_OF_BITPIX.has(card.attribute.value as number),
    });
  const bitpix = bitpixOf(variable.type.kind);
  if (!bitpix) throw misfit(place, `a FITS image cannot hold ${typeName(variable.type)}`);
  if (variable.shape.length < 1 || variable.shape.length > 999)
    throw misfit(place, "a FITS image has 1 to 999 axes");
  return derived("BITPIX", integer(bitpix));
}

function variableSlots(variable: Variable, context: HeaderContext): Slot[] {
  const own = [...variable.attributes].flatMap(
    ([name, value]) => packingSlot(variable, name, IMAGE_KEYWORDS) ?? attributeSlots(name, value, context),
  );
  return [...impliedPackingSlots(variable, IMAGE_KEYWORDS), ...own];
}

/** CFITSIO reads compressed images of up to six axes, and none of 64-bit integers. */
export function canTile({ type, dimensions }: Pick<VariableParts, "type" | "dimensions">): boolean {
  return bitpixOf(type.kind) !== 64 && dimensions.length <= 6 && dimensions.every(({ size }) => size > 0);
}

export function planImage(
  { name, variable, attributes }: ImageContent,
  recalled: Recalled | undefined,
): HduPlan {
  const dimensions = variable?.dimensions ?? [];
  const place = name === undefined ? "the primary HDU" : `HDU ${name}`;
  const context = { place, kind: { table: false, axes: dimensions.length }, memory: recalled?.memory };
  const slots = [
    ...mandatorySlots({
      extension: name === undefined ? undefined : "IMAGE",
      bitpix: bitpixSlot(variable, place),
      axes: dimensions.toReversed().map((axis) => [axis.size, axis.anonymous ? undefined : axis.name]),
    }),
    ...identitySlots(name, variable?.attributes ?? attributes, context),
    ...(variable ? variableSlots(variable, context) : []),
    ...allAttributeSlots(attributes, context),
  ];
  const stored = variable && { ...variable, reader: storedReader(variable), offset: 0 };
  return {
    context,
    recalled,
    slots,
    dataBytes: variable ? byteLength(variable) : 0,
    tiling: (options) =>
      stored && canTile(stored)
        ? tileImage(stored, storedKind(stored.type.kind) as NumericKind, options)
        : undefined,
    writeData: (destination) => writeArrays(stored ? [stored] : [], destination),
  };
}
