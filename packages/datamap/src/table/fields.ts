// The union of the fields of all records, each with a type that holds all its values.
import { isInteger, NUMERIC_SIZE, product, sameBytes } from "@sciconv/model/internal";
import type { Catalog } from "../file/catalog.ts";
import { type Form, shapeIn } from "../file/forms.ts";
import type { TextFacts } from "../file/watch.ts";
import type { Layout, Slot } from "../wire/layout.ts";
import { type DatamapType, isNumberType, type NumberType, TYPES } from "../wire/types.ts";

export interface Field {
  readonly name: string;
  readonly spelling: string;
  readonly isArray: boolean;
  readonly type: DatamapType;
  /** The types that records give it. */
  readonly types: ReadonlySet<DatamapType>;
  /** Its position in each layout that has it. */
  readonly positions: ReadonlyMap<Layout, number>;
}

/** Narrowest first, and integers before floats of their size. */
const BY_WIDTH = TYPES.filter(isNumberType).sort(
  (a, b) => NUMERIC_SIZE[a] - NUMERIC_SIZE[b] || Number(isInteger(b)) - Number(isInteger(a)),
);

function holds(wide: NumberType, narrow: DatamapType): boolean {
  if (wide === narrow) return true;
  if (!isNumberType(narrow) || NUMERIC_SIZE[wide] <= NUMERIC_SIZE[narrow]) return false;
  return !isInteger(wide) || (isInteger(narrow) && (narrow.startsWith("u") || !wide.startsWith("u")));
}

/** A name's numbers share a column if one type holds them all. Strings and nested records have their own. */
function columnType(type: DatamapType, all: ReadonlySet<DatamapType>): DatamapType {
  if (!isNumberType(type)) return type;
  const numbers = [...all].filter(isNumberType);
  return BY_WIDTH.find((wide) => numbers.every((narrow) => holds(wide, narrow))) ?? type;
}

const keyOf = ({ spelling, rank }: Slot): string => `${Math.sign(rank)}${spelling}`;

interface Union {
  /** Scalars, then arrays. */
  readonly fields: readonly Field[];
  /** Whether every record has its fields in that order. */
  readonly ordered: boolean;
}

export function unionOf(layouts: readonly Layout[], isField: (slot: Slot) => boolean): Union {
  const typesByKey = new Map<string, Set<DatamapType>>();
  for (const slot of layouts.flatMap(({ slots }) => slots.filter(isField)))
    typesByKey.set(keyOf(slot), (typesByKey.get(keyOf(slot)) ?? new Set<DatamapType>()).add(slot.type));

  type Growing = Field & { types: Set<DatamapType>; positions: Map<Layout, number> };
  const byKey = new Map<string, Growing>();
  // A new field goes right after the one that it follows in its record.
  const after = new Map<Field | undefined, Field | undefined>();
  const sequences = layouts.map((layout) => {
    const sequence: Field[] = [];
    for (const [position, slot] of layout.slots.entries()) {
      if (!isField(slot)) continue;
      const { name, spelling, rank } = slot;
      const type = columnType(slot.type, typesByKey.get(keyOf(slot)) ?? new Set());
      const key = `${keyOf(slot)}\0${type}`;
      let field = byKey.get(key);
      if (!field) {
        field = { name, spelling, type, isArray: rank > 0, types: new Set(), positions: new Map() };
        byKey.set(key, field);
        const previous = sequence.at(-1)?.isArray === field.isArray ? sequence.at(-1) : undefined;
        after.set(field, after.get(previous)).set(previous, field);
      }
      field.types.add(slot.type);
      field.positions.set(layout, position);
      sequence.push(field);
    }
    return sequence;
  });

  const fields: Field[] = [];
  for (let field = after.get(undefined); field; field = after.get(field)) fields.push(field);
  fields.sort((a, b) => Number(a.isArray) - Number(b.isArray));
  const ranks = new Map(fields.map((field, rank) => [field, rank]));
  const rankOf = (field: Field): number => ranks.get(field) ?? 0;
  const rises = (sequence: Field[]): boolean =>
    sequence.every((field, index) => index === 0 || rankOf(sequence[index - 1]) < rankOf(field));
  return { fields, ordered: sequences.every(rises) };
}

/** Whether some records lack it. */
export function isOptional({ positions }: Field, { watches }: Catalog): boolean {
  return positions.size < watches.size;
}

export function slotIn({ layout }: Form, field: Field): Slot | undefined {
  const position = field.positions.get(layout);
  return position === undefined ? undefined : layout.slots[position];
}

/** Undefined if records of this form lack the field. */
export function shapeOfField(form: Form, field: Field): number[] | undefined {
  const slot = slotIn(form, field);
  return slot && shapeIn(form, slot);
}

/** How many items the field has in records of this form. A nested record's items are its bytes. */
export function itemsIn(form: Form, field: Field): number {
  const slot = slotIn(form, field);
  if (!slot) return 0;
  return slot.type === "record" ? form.extents[slot.extentsAt + slot.rank] : product(shapeIn(form, slot));
}

/** What was seen of a field's strings, in each layout. */
export function textsOf({ positions }: Field, { watches }: Catalog): TextFacts[] {
  return [...positions].flatMap(([layout, position]) => watches.get(layout)?.texts.get(position) ?? []);
}

/** The stored bytes of a scalar that every record has, with one type and value. */
export function steadyValueOf(field: Field, catalog: Catalog): Uint8Array | undefined {
  if (field.types.size > 1 || isOptional(field, catalog)) return undefined;
  const [first, ...others] = [...field.positions].map(([layout, position]) =>
    catalog.watches.get(layout)?.steady.values.get(position),
  );
  return first && others.every((other) => other && sameBytes(first, other)) ? first : undefined;
}

/** How an array's shape varies over the records that have it. */
interface Shapes {
  /** Set if it does not vary. */
  readonly only: readonly number[] | undefined;
  readonly rank: number;
  readonly sometimesEmpty: boolean;
}

export function shapesOf(field: Field, { forms }: Catalog): Shapes {
  let first: number[] | undefined;
  let [alike, rank, sometimesEmpty] = [true, 0, false];
  for (const form of forms.all) {
    const shape = shapeOfField(form, field);
    if (!shape) continue;
    first ??= shape;
    alike &&= shape.length === first.length && shape.every((extent, axis) => extent === first?.[axis]);
    rank = Math.max(rank, shape.length);
    sometimesEmpty ||= shape.includes(0);
  }
  return { only: alike ? first : undefined, rank, sometimesEmpty };
}
