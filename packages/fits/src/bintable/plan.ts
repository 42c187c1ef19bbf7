import {
  type ArrayData,
  type Batch,
  type BlockReader,
  joinElements,
  leafType,
  mapElements,
  misfit,
  type PlacedArray,
  packedBlock,
  product,
  rangeReader,
  Surveyor,
  settleAll,
  type Table,
  textOf,
  typeName,
  type Variable,
  type VariableParts,
  viewOf,
  writeRecords,
} from "@sciconv/model/internal";
import { type HduPlan, tableSlots } from "../hdu/plan.ts";
import { integer } from "../header/card.ts";
import { derived } from "../header/compose.ts";
import { DERIVED } from "../header/header.ts";
import { BLOCK_BYTES } from "../header/read.ts";
import type { Recalled } from "../notes.ts";
import { storedReader } from "../packing.ts";
import { columnSlots, formerNumber, substringRuleOf } from "../table/column-cards.ts";
import { tileTable } from "../tiles/table-write.ts";
import { encodeBitCells, encodeLogicals } from "./cells.ts";
import { bytesInRow, type ColumnFormat, codeOfType, parseFormat } from "./format.ts";
import { formatSlots } from "./format-cards.ts";
import { describeRows, type Heap, type ListColumn, measureLists, notedHeap, tidyHeap } from "./heap.ts";
import { writeHeap } from "./heap-write.ts";
import { type Descriptors, putDescriptor } from "./lists.ts";

const MAX_P_VALUE = 2 ** 31 - 1;

type Shaped = Pick<VariableParts, "type" | "dimensions">;

function isList({ type }: Shaped): boolean {
  return type.kind === "ragged" || (type.kind === "text" && type.width === undefined);
}

/** The TFORM letter of a column's items, or undefined if no column can hold them. */
export function itemCodeOf(column: Shaped): string | undefined {
  const { type, dimensions } = column;
  // One list per row, or none.
  if (isList(column) && dimensions.length !== 1 && (dimensions.length !== 2 || dimensions[1].size !== 0))
    return undefined;
  if (type.kind === "text") return "A";
  const item = type.kind === "ragged" ? type.element : type;
  return item.kind === "char" ? undefined : codeOfType(item);
}

/** funpack, the only other reader of compressed tables, fails on double complex and on lists of text or bits. */
export function canTileColumn(column: Shaped): boolean {
  const code = itemCodeOf(column);
  return code !== "M" && !(isList(column) && (code === "A" || code === "X"));
}

function storedItems(column: Variable): BlockReader {
  return leafType(column.type).kind === "boolean"
    ? mapElements(column.reader, encodeLogicals)
    : storedReader(column);
}

function fixedField(column: Variable, format: ColumnFormat): ArrayData {
  if (format.code !== "X") return { ...column, reader: storedItems(column) };
  const reader = mapElements(
    joinElements(column.reader, column.shape.slice(1)),
    encodeBitCells(format.repeat),
  );
  return {
    type: { kind: "opaque", size: bytesInRow(format) },
    dimensions: column.dimensions.slice(0, 1),
    reader,
  };
}

type Describe = (first: number, count: number, batch: Batch) => Promise<Map<ListColumn, Descriptors>>;

/** Every list column of a step asks for the same rows in the same turn, so they share one answer. */
function describer(heap: Heap): Describe {
  const last = new WeakMap<Batch, { first: number; count: number; answer: ReturnType<Describe> }>();
  return (first, count, batch) => {
    let asked = last.get(batch);
    if (asked?.first !== first || asked.count !== count)
      asked = { first, count, answer: describeRows(heap, first, count, batch) };
    last.set(batch, asked);
    return asked.answer;
  };
}

function descriptorField(
  column: Variable,
  format: ColumnFormat,
  lists: ListColumn | undefined,
  describe: Describe,
): ArrayData {
  const size = bytesInRow(format);
  const type = { kind: "opaque", size } as const;
  const reader = rangeReader(type, column.shape.slice(0, 1), async (first, count, batch) => {
    const described = lists && (await describe(first, count, batch)).get(lists);
    const bytes = batch.allocate(count * size);
    const view = viewOf(bytes);
    for (let row = 0; described && row < count; row++) {
      putDescriptor(view, row * size, size, described.counts[row], described.positions[row]);
    }
    return packedBlock(bytes, "big");
  });
  return { type, dimensions: column.dimensions.slice(0, 1), reader };
}

function formerFormat(column: Variable, recalled: Recalled | undefined): ColumnFormat | undefined {
  const card = recalled?.memory.find(`${DERIVED}TFORM${formerNumber(column, recalled)}`)?.card;
  return parseFormat(textOf(card?.attribute) ?? "");
}

function formatOf(
  column: Variable,
  code: string,
  lists: ListColumn | undefined,
  heap: Heap,
  former: ColumnFormat | undefined,
): ColumnFormat {
  const cells = product(column.shape.slice(1));
  const substrings = substringRuleOf(column);
  if (!isList(column))
    return { code, substrings, repeat: cells * (column.type.kind === "text" ? (column.type.width ?? 0) : 1) };
  const longest = lists?.longest ?? 0;
  const wide = former?.descriptor === "Q" || Math.max(heap.bytes, longest) > MAX_P_VALUE;
  return { code, substrings, repeat: cells, descriptor: wide ? "Q" : "P", longest };
}

async function measureColumns(
  columns: readonly Variable[],
  codes: readonly string[],
  signal?: AbortSignal,
): Promise<Map<string, ListColumn>> {
  const survey = new Surveyor(signal);
  const measure = async (column: Variable, index: number): Promise<[string, ListColumn][]> =>
    isList(column) && column.shape.length === 1
      ? [[column.name, await measureLists({ ...column, reader: storedItems(column) }, codes[index], survey)]]
      : [];
  return new Map((await settleAll(columns.map(measure))).flat());
}

export async function planTable(
  table: Table,
  recalled: Recalled | undefined,
  signal?: AbortSignal,
): Promise<HduPlan> {
  const { name, columns } = table;
  const rows = table.rows.size;
  const codes = columns.map((column) => {
    const code = itemCodeOf(column);
    if (code) return code;
    throw misfit(
      `column ${column.name} of ${name}`,
      `a FITS table cannot hold this ${typeName(column.type)} array`,
    );
  });
  const lists = await measureColumns(columns, codes, signal);
  const inNotedOrder = recalled?.columns?.map((former) => lists.get(former)) ?? [];
  const noted =
    recalled?.heap && (await notedHeap(recalled.heap, inNotedOrder, [...lists.values()], rows, signal));
  const heap = noted ?? tidyHeap([...lists.values()], rows);
  const formats = columns.map((column, index) =>
    formatOf(column, codes[index], lists.get(column.name), heap, formerFormat(column, recalled)),
  );

  const describe = describer(heap);
  let rowBytes = 0;
  const fields = columns.map((column, index): PlacedArray => {
    const format = formats[index];
    const field = format.descriptor
      ? descriptorField(column, format, lists.get(column.name), describe)
      : fixedField(column, format);
    rowBytes += bytesInRow(format);
    return { ...field, offset: rowBytes - bytesInRow(format) };
  });
  const pcount = heap.gap + heap.bytes;
  const own = columns.flatMap((column, index) =>
    columnSlots(
      column,
      index + 1,
      formatSlots(column, index + 1, formats[index], formerFormat(column, recalled)),
      recalled,
    ),
  );
  const heapStart = derived("THEAP", integer(rows * rowBytes + heap.gap), {
    rank: heap.gap ? undefined : "optional",
    accepts: () => pcount === 0 && !recalled?.heap,
  });
  const plain = columns.map((column, index) => ({
    format: formats[index],
    cells: fields[index],
    lists: lists.get(column.name),
  }));
  return {
    ...tableSlots(table, { extension: "BINTABLE", rowBytes, pcount }, [heapStart, ...own], recalled),
    // Data of one block cannot shrink, and few readers know compressed tables.
    tiling: ({ compress }) =>
      rows * rowBytes > 0 && rows * rowBytes + pcount > BLOCK_BYTES && columns.every(canTileColumn)
        ? tileTable(plain, rows, compress)
        : undefined,
    dataBytes: rows * rowBytes + pcount,
    async writeData(destination) {
      await writeRecords({ offset: 0, count: rows, bytes: rowBytes, fields, padding: [] }, destination);
      await writeHeap(heap, rows * rowBytes, destination);
    },
  };
}
