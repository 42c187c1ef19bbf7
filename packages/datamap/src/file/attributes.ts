// DataMap has no attributes. Those of data from another format follow its residue, as scalars of the first record.
import {
  type Attribute,
  type Attributes,
  attributeBytes,
  attributeFromBytes,
  type ByteSource,
  decodeLatin1,
  encodeUtf8,
  misfit,
  readBytes,
  typeName,
} from "@sciconv/model/internal";
import { RESIDUE_SCALAR } from "../notes.ts";
import { encodeHead, joinBytes, parseRecord } from "../wire/field.ts";
import type { Slot } from "../wire/layout.ts";
import { isNumberType } from "../wire/types.ts";
import type { Catalog } from "./catalog.ts";

const RESIDUE_START = '{"version":';

/** Attributes keep their numbers big-endian. */
const reversed = (bytes: Uint8Array): Uint8Array => bytes.toReversed();

export async function readAttributes(
  source: ByteSource,
  catalog: Catalog,
  signal: AbortSignal | undefined,
): Promise<Map<Slot, Attribute>> {
  const attributes = new Map<Slot, Attribute>();
  const { layout } = catalog.formAt(0);
  const first = layout.slots.findIndex(({ name, type }) => name === RESIDUE_SCALAR && type === "string");
  // Residue that comes again belongs to files that were joined, and describes neither.
  const again = catalog.formIds
    .subarray(1, catalog.rows)
    .some((id) => catalog.forms.all[id].layout === layout);
  if (first < 0 || again) return attributes;
  const record = await readBytes(source, catalog.offsets[0], catalog.sizes[0], signal);
  const fields = parseRecord(record);
  const { start } = fields[first];
  if (decodeLatin1(record.subarray(start, start + RESIDUE_START.length)) !== RESIDUE_START) return attributes;
  for (const [position, { type, shape, start, end }] of fields.entries()) {
    if (position < first || shape.length > 0 || type === "record") continue;
    const attribute = isNumberType(type)
      ? attributeFromBytes(type, reversed(record.subarray(start, end)))
      : attributeFromBytes("text", record.subarray(start, end - 1));
    attributes.set(layout.slots[position], attribute);
  }
  return attributes;
}

/** Whether it is one number, or one string without NUL. */
export function fitsScalar(attribute: Attribute): boolean {
  const { type, value } = attribute;
  if (typeof value === "string") return !attributeBytes(attribute).includes(0);
  return isNumberType(type.kind) && (typeof value === "number" || typeof value === "bigint");
}

/** Whole scalars, the residue first. */
export function encodeAttributes(attributes: Attributes): Uint8Array[] {
  const isResidue = ([name]: [string, Attribute]): number => Number(name === RESIDUE_SCALAR);
  return [...attributes]
    .sort((a, b) => isResidue(b) - isResidue(a))
    .map(([name, attribute]) => {
      const { kind } = attribute.type;
      if (!fitsScalar(attribute) || name.includes("\0"))
        throw misfit(
          `attribute ${name}`,
          `a DataMap scalar cannot hold this ${typeName(attribute.type)} value or its name`,
        );
      const bytes = attributeBytes(attribute);
      const head = encodeHead(encodeUtf8(name), isNumberType(kind) ? kind : "string", []);
      return joinBytes(isNumberType(kind) ? [head, reversed(bytes)] : [head, bytes, Uint8Array.of(0)]);
    });
}
