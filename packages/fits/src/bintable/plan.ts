import {
  type ArrayData,
  type Batch,
  type BlockReader,
  joinElements,
  listItemType,
  mapElements,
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
import { type HduPlan, identitySlots, mandatorySlots } from "../hdu/plan.ts";
import { integer } from "../header/card.ts";
import { allAttributeSlots, derived, misfit } from "../header/compose.ts";
import { DERIVED } from "../header/header.ts";
import type { Recalled } from "../notes.ts";
import { flipSigns, isShifted } from "../packing.ts";
import { encodeBitCells, encodeLogicals } from "./cells.ts";
import { columnSlots, formerNumber } from "./column-cards.ts";
import { bytesInRow, type ColumnFormat, codeOfType, parseFormat } from "./format.ts";
import {
  describeRows,
  type Heap,
  type ListColumn,
  measureLists,
  notedHeap,
  tidyHeap,
  writeHeap,
} from "./heap.ts";
import { MAX_COLUMNS } from "./layout.ts";
import type { Descriptors } from "./lists.ts";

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

function storedItems(column: Variable): BlockReader {
  const { kind } = isList(column) ? listItemType(column.type) : column.type;
  if (isShifted(kind)) return flipSigns(column.reader, kind);
  return kind === "boolean" ? mapElements(column.reader, encodeLogicals) : column.reader;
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
    const put = (at: number, value: number): void => {
      if (size === 16) view.setUint32(at, Math.floor(value / 2 ** 32));
      view.setUint32(at + size / 2 - 4, value % 2 ** 32);
    };
    for (let row = 0; described && row < count; row++) {
      put(row * size, described.counts[row]);
      put(row * size + size / 2, described.positions[row]);
    }
    return packedBlock(bytes, "big");
  });
  return { type, dimensions: column.dimensions.slice(0, 1), reader };
}

function formatOf(
  column: Variable,
  code: string,
  lists: ListColumn | undefined,
  heap: Heap,
  recalled: Recalled | undefined,
): ColumnFormat {
  const cells = product(column.shape.slice(1));
  if (!isList(column))
    return { code, repeat: cells * (column.type.kind === "text" ? (column.type.width ?? 0) : 1) };
  const former = recalled?.memory.find(`${DERIVED}TFORM${formerNumber(column, recalled)}`)?.card?.attribute;
  const longest = lists?.longest ?? 0;
  const wide =
    parseFormat(textOf(former) ?? "")?.descriptor === "Q" || Math.max(heap.bytes, longest) > MAX_P_VALUE;
  return { code, repeat: cells, descriptor: wide ? "Q" : "P", longest };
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
  const { name, columns, attributes } = table;
  const place = `table ${name}`;
  const rows = table.rows.size;
  if (columns.length > MAX_COLUMNS)
    throw misfit(place, `it has ${columns.length} columns; FITS allows ${MAX_COLUMNS}`);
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
    formatOf(column, codes[index], lists.get(column.name), heap, recalled),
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
  const context = { place, kind: { table: true, axes: 2 }, memory: recalled?.memory };
  const slots = [
    ...mandatorySlots({
      extension: "BINTABLE",
      bitpix: derived("BITPIX", integer(8)),
      axes: [
        [rowBytes, "bytes per row"],
        [rows, "rows"],
      ],
      pcount,
    }),
    derived("TFIELDS", integer(columns.length), { rank: "first" }),
    ...identitySlots(name, attributes, context),
    derived("THEAP", integer(rows * rowBytes + heap.gap), {
      rank: heap.gap ? undefined : "optional",
      accepts: () => pcount === 0 && !recalled?.heap,
    }),
    ...columns.flatMap((column, index) => columnSlots(column, index + 1, formats[index], recalled)),
    ...allAttributeSlots(attributes, context),
  ];
  return {
    context,
    recalled,
    slots,
    dataBytes: rows * rowBytes + pcount,
    async writeData(destination) {
      await writeRecords({ offset: 0, count: rows, bytes: rowBytes, fields, padding: [] }, destination);
      await writeHeap(heap, rows * rowBytes, destination);
    },
  };
}
