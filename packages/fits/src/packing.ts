// Scaling, blanks, units and the unsigned conventions (FITS 4.0, sections 4.4.2.5 and 7.3.2), which
// images and columns share under different keywords.
import {
  type Attribute,
  type BlockReader,
  castAttribute,
  type DataType,
  exactly,
  type IntegerKind,
  isInteger,
  isNumeric,
  leafType,
  mapElements,
  NUMERIC_SIZE,
  numericAttribute,
  otherSign,
  packedBlock,
  packedCopy,
  type Scalar,
  scalarsOf,
  textAttribute,
  textOf,
  type VariableParts,
} from "@sciconv/model/internal";
import { integer } from "./header/card.ts";
import { derived, type Slot } from "./header/compose.ts";
import type { Header } from "./header/header.ts";
import { asCardValue, sameValue } from "./header/render.ts";

export type PackingKeywords = Readonly<
  Record<"scale_factor" | "add_offset" | "_FillValue" | "units", string>
>;

export const IMAGE_KEYWORDS: PackingKeywords = {
  scale_factor: "BSCALE",
  add_offset: "BZERO",
  _FillValue: "BLANK",
  units: "BUNIT",
};

export function columnKeywords(column: number): PackingKeywords {
  return {
    scale_factor: `TSCAL${column}`,
    add_offset: `TZERO${column}`,
    _FillValue: `TNULL${column}`,
    units: `TUNIT${column}`,
  };
}

/** The types that FITS stores as those of the other sign, and the offset that says so. */
const OFFSETS: Readonly<Partial<Record<string, bigint>>> = {
  int8: -128n,
  uint16: 2n ** 15n,
  uint32: 2n ** 31n,
  uint64: 2n ** 63n,
};

export function isShifted(kind: string): kind is IntegerKind {
  return OFFSETS[kind] !== undefined;
}

export function storedKind<Kind extends string>(kind: Kind): Kind | IntegerKind {
  return isShifted(kind) ? otherSign(kind) : kind;
}

/** The type that integers stored as `kind` with this scale and offset are read as. */
export function kindAfterOffset(kind: IntegerKind, scale: Scalar, zero: Scalar): IntegerKind {
  const offset = OFFSETS[otherSign(kind)];
  const matches = offset !== undefined && Number(scale) === 1 && sameValue(integer(offset), numberCard(zero));
  return matches ? otherSign(kind) : kind;
}

function numberCard(value: Scalar): Attribute {
  return typeof value === "bigint" ? integer(value) : numericAttribute("float64", [value]);
}

/** Adding or removing the offset only flips each number's top bit. */
export function flipSigns(reader: BlockReader, kind: IntegerKind): BlockReader {
  const size = NUMERIC_SIZE[kind];
  return mapElements(reader, (block, batch) => {
    const bytes = packedCopy(block, batch);
    for (let at = block.order === "big" ? 0 : size - 1; at < bytes.length; at += size) bytes[at] ^= 0x80;
    return packedBlock(bytes, block.order);
  });
}

/** A variable's numbers as FITS stores them. */
export function storedReader({ type, reader }: Pick<VariableParts, "type" | "reader">): BlockReader {
  const { kind } = leafType(type);
  return isShifted(kind) ? flipSigns(reader, kind) : reader;
}

/** Turns the packing cards into attributes, and returns the type that the stored one stands for. */
export function readPacking(
  header: Header,
  keywords: PackingKeywords,
  stored: DataType,
  into: Map<string, Attribute>,
): DataType {
  const claim = (name: keyof PackingKeywords, attribute?: Attribute): void => {
    header.claim(keywords[name], {
      spelled: name !== "units" || !attribute,
      as: attribute && [into, name, attribute],
    });
  };
  const unit = header.text(keywords.units);
  if (unit !== undefined) claim("units", unit ? textAttribute(unit) : undefined);

  const [scale, zero] = [keywords.scale_factor, keywords.add_offset].map(
    (keyword, index): Scalar | undefined => {
      const card = header.find(keyword);
      const [value] = scalarsOf(card?.attribute);
      if (card && value === undefined)
        header.oddities.push(`${keyword} is not a number, so it is not applied`);
      return card ? value : [1, 0][index];
    },
  );
  const kind = isInteger(stored.kind) ? kindAfterOffset(stored.kind, scale ?? 1, zero ?? 0) : stored.kind;
  const shifted = kind !== stored.kind;
  const exact = (value: Scalar): Attribute =>
    castAttribute(numberCard(value), "float64") ?? numberCard(value);
  if (isNumeric(kind) || (kind === "complex" && !zero)) {
    if (scale !== undefined) claim("scale_factor", scale === 1 ? undefined : exact(scale));
    if (zero !== undefined) claim("add_offset", zero === 0 || shifted ? undefined : exact(zero));
  } else if (kind === "complex") {
    header.oddities.push(
      `${keywords.add_offset} shifts real parts only, which add_offset cannot say; it is not applied`,
    );
  }

  const blank = header.find(keywords._FillValue);
  if (blank) {
    const [stated] = scalarsOf(blank.attribute);
    const marker = isInteger(stored.kind) && stated !== undefined ? exactly(stored.kind, stated) : undefined;
    if (marker !== undefined && isInteger(kind)) {
      claim("_FillValue", numericAttribute(kind, [BigInt(marker) + (shifted ? (OFFSETS[kind] ?? 0n) : 0n)]));
    } else {
      const why = isInteger(kind) ? `is not a ${stored.kind} value` : "applies to integers only";
      header.oddities.push(`${keywords._FillValue} ${why}; the card is kept and masks nothing`);
    }
  }
  return shifted && isInteger(kind) ? { kind } : stored;
}

type Packed = Pick<VariableParts, "type" | "attributes">;

/** The card value for an attribute that has a packing keyword; undefined if that keyword cannot say it. */
export function packingValue({ type, attributes }: Packed, name: string): Attribute | undefined {
  const attribute = attributes.get(name);
  const { kind } = leafType(type);
  const scalars = scalarsOf(attribute);
  const [value] = scalars;
  if (name === "units") return textOf(attribute) ? attribute : undefined;
  if (!attribute || scalars.length !== 1) return undefined;
  if (name === "_FillValue") {
    return isInteger(kind) && attribute.type.kind === kind
      ? integer(BigInt(value) - (OFFSETS[kind] ?? 0n))
      : undefined;
  }
  const scalable = isNumeric(kind) ? !isShifted(kind) : kind === "complex" && name === "scale_factor";
  const neutral = name === "scale_factor" ? 1 : name === "add_offset" ? 0 : Number(value);
  return scalable && Number(value) !== neutral ? asCardValue(attribute) : undefined;
}

/** The packing cards that no attribute asks for: the unsigned offset, and neutral ones if the original had them. */
export function impliedPackingSlots(variable: Packed, keywords: PackingKeywords): Slot[] {
  const offset = OFFSETS[leafType(variable.type).kind];
  const slots: Record<string, Slot> = {
    scale_factor: derived(keywords.scale_factor, integer(1), { rank: "optional" }),
    add_offset: derived(
      keywords.add_offset,
      integer(offset ?? 0),
      offset ? { comment: "offset for the other signedness" } : { rank: "optional" },
    ),
    units: derived(keywords.units, textAttribute(""), { rank: "optional" }),
  };
  return Object.entries(slots).flatMap(([name, slot]) => (packingValue(variable, name) ? [] : slot));
}

export function packingSlot(variable: Packed, name: string, keywords: PackingKeywords): Slot | undefined {
  const value = packingValue(variable, name);
  return value && derived(keywords[name as keyof PackingKeywords], value);
}
