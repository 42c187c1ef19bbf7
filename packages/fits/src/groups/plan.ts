import {
  type Attributes,
  type Batch,
  type Block,
  byteLength,
  cellWeight,
  misfit,
  NUMERIC_SIZE,
  type NumericKind,
  numbersOf,
  type PlacedArray,
  rowRegion,
  scanArrays,
  type Table,
  textAttribute,
  textOf,
  UnsupportedError,
  type Variable,
  type VariableParts,
  writeRecords,
} from "@sciconv/model/internal";
import { type HduPlan, identitySlots, mandatorySlots } from "../hdu/plan.ts";
import { integer, logical } from "../header/card.ts";
import { allAttributeSlots, derived, type Slot } from "../header/compose.ts";
import { bitpixOf } from "../image/bitpix.ts";
import type { Recalled } from "../notes.ts";
import {
  IMAGE_KEYWORDS,
  impliedPackingSlots,
  type PackingKeywords,
  packingSlot,
  packingValue,
  storedReader,
} from "../packing.ts";
import { ARRAY_COLUMN, NAME_ATTRIBUTE, parameterKeywords, partsOf, sumReader } from "./parameters.ts";

type Column = Pick<VariableParts, "name" | "type" | "dimensions" | "attributes">;

/** A column of arrays and scalar parameters, all stored as one type. Sums of parameters are not stored. */
export function fitsRandomGroups(columns: readonly Column[]): boolean {
  const bitpix = bitpixOf(columns.find(({ name }) => name === ARRAY_COLUMN)?.type.kind ?? "");
  const fits = (column: Column): boolean => {
    if (column.name === ARRAY_COLUMN) return column.dimensions.length <= 999;
    const isSum = partsOf(column, columns).length > 0;
    return column.dimensions.length === 1 && bitpixOf(column.type.kind) === (isSum ? -64 : bitpix);
  };
  return bitpix !== undefined && columns.every(fits);
}

/** Whether an attribute of a column of random groups has a keyword. */
export function hasGroupKeyword(column: Column, name: string): boolean {
  if (column.name === ARRAY_COLUMN) return packingValue(column, name) !== undefined;
  if (name === NAME_ATTRIBUTE) return textOf(column.attributes.get(name)) !== undefined;
  return (name === "scale_factor" || name === "add_offset") && packingValue(column, name) !== undefined;
}

function packingSlots(column: Variable, keywords: PackingKeywords): Slot[] {
  const unfit = [...column.attributes.keys()].find((name) => !hasGroupKeyword(column, name));
  if (unfit)
    throw misfit(`attribute ${unfit} of column ${column.name}`, "random groups have no keyword for it");
  const own = [...column.attributes.keys()].flatMap((name) => packingSlot(column, name, keywords) ?? []);
  return [...impliedPackingSlots(column, keywords).filter(({ keyword }) => keyword), ...own];
}

function parameterSlots(parameter: Variable, number: number): Slot[] {
  const name = textOf(parameter.attributes.get(NAME_ATTRIBUTE)) ?? parameter.name;
  const named = derived(`PTYPE${number}`, textAttribute(name), { rank: name ? undefined : "optional" });
  return [named, ...packingSlots(parameter, parameterKeywords(number))];
}

/** Only the parts are stored, so a sum that says something else would be lost. */
async function checkSum(sum: Variable, parts: readonly Variable[], signal?: AbortSignal): Promise<void> {
  const expected = sumReader(parts);
  const compare = async (_sum: Variable, block: Block, batch: Batch, first: number): Promise<void> => {
    const stated = numbersOf(block, "float64", batch);
    const added = numbersOf(
      await expected.read(rowRegion(sum.shape, first, stated.length), batch),
      "float64",
      batch,
    );
    const row = stated.findIndex((value, index) => value !== added[index] && !Object.is(value, added[index]));
    if (row < 0) return;
    throw new UnsupportedError(
      `it is not the sum of ${parts.map(({ name }) => name).join(" and ")}, which is all that FITS stores`,
      {
        place: `column ${sum.name}, row ${first + row + 1}`,
        hint: `Make them agree, or drop ${sum.name}.`,
      },
    );
  };
  await scanArrays([sum], compare, { signal });
}

/** `attributes` are the root's, which share the primary header with the table's. */
export async function planGroups(
  table: Table,
  attributes: Attributes,
  recalled: Recalled | undefined,
  signal?: AbortSignal,
): Promise<HduPlan> {
  const place = "the random groups";
  if (!fitsRandomGroups(table.columns)) {
    throw misfit(
      `table ${table.name}`,
      `random groups need scalar parameters and a column ${ARRAY_COLUMN}, all of one type`,
    );
  }
  const arrays = table.column(ARRAY_COLUMN);
  const parameters: Variable[] = [];
  for (const column of table.columns.filter((candidate) => candidate !== arrays)) {
    const parts = partsOf(column, table.columns);
    if (parts.length > 0) await checkSum(column, parts, signal);
    else parameters.push(column);
  }
  const itemBytes = NUMERIC_SIZE[arrays.type.kind as NumericKind];
  const fields = [...parameters, arrays].map(
    (column, index): PlacedArray => ({ ...column, reader: storedReader(column), offset: index * itemBytes }),
  );
  const context = { place, kind: { table: false, axes: arrays.shape.length }, memory: recalled?.memory };
  const axes = [0, ...arrays.shape.slice(1).reverse()].map((size) => [size] as const);
  const slots = [
    ...mandatorySlots({ bitpix: derived("BITPIX", integer(bitpixOf(arrays.type.kind) ?? 8)), axes }),
    ...identitySlots(undefined, attributes, context),
    derived("GROUPS", logical(true)),
    derived("PCOUNT", integer(parameters.length)),
    derived("GCOUNT", integer(table.rows.size)),
    ...parameters.flatMap((parameter, index) => parameterSlots(parameter, index + 1)),
    ...packingSlots(arrays, IMAGE_KEYWORDS),
    ...allAttributeSlots(attributes, context),
    ...allAttributeSlots(table.attributes, context),
  ];
  const records = {
    offset: 0,
    count: table.rows.size,
    bytes: parameters.length * itemBytes + cellWeight(arrays),
    fields,
    padding: [],
  };
  return {
    context,
    recalled,
    slots,
    dataBytes: fields.reduce((total, field) => total + byteLength(field), 0),
    writeData: (destination) => writeRecords(records, destination),
  };
}
