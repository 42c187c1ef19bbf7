import {
  type ArrayData,
  encodeLatin1,
  isInteger,
  isNumeric,
  misfit,
  packedBlock,
  rangeReader,
  rowRegion,
  Surveyor,
  scanArrays,
  settleAll,
  type Table,
  textAttribute,
  typeName,
  type VariableParts,
  writeArrays,
} from "@sciconv/model/internal";
import { type HduPlan, tableSlots } from "../hdu/plan.ts";
import { integer } from "../header/card.ts";
import { derived, type Slot } from "../header/compose.ts";
import type { Recalled } from "../notes.ts";
import { columnSlots, formerNumber } from "../table/column-cards.ts";
import { measureColumn, type TextColumn, USUAL_MARKER } from "./cells.ts";
import { fieldFormatText, parseFieldFormat } from "./field.ts";
import type { AsciiNotes } from "./notes.ts";
import { Styles } from "./spelling.ts";

const BLANK = 32;
/** Notes are not trusted to ask for more than this between the columns. */
const MAX_UNUSED_BYTES = 1 << 20;

/** Fields that overlap no longer agree on the characters they share. */
class Disagreement extends Error {}

interface RowLayout {
  readonly rowBytes: number;
  readonly starts: readonly number[];
  readonly gaps: AsciiNotes["gaps"];
}

/** One number or one string per row. */
export function fitsAsciiTable({ type, dimensions }: Pick<VariableParts, "type" | "dimensions">): boolean {
  const number = isNumeric(type.kind) && type.kind !== "uint64";
  return dimensions.length === 1 && (number || (type.kind === "text" && Boolean(type.width)));
}

function sideBySide(columns: readonly TextColumn[]): RowLayout {
  let end = -1;
  const starts = columns.map(({ format }) => {
    end += format.width + 1;
    return end - format.width;
  });
  return { rowBytes: Math.max(0, end), starts, gaps: [] };
}

function rowsOf(
  table: Table,
  columns: readonly TextColumn[],
  { rowBytes, starts, gaps }: RowLayout,
): ArrayData {
  const type = { kind: "opaque", size: rowBytes } as const;
  const fillers = gaps.map(([start, changes]) => ({
    start,
    styles: new Styles([[-1, ""], ...changes], () => 0),
  }));
  const shared = overlaps(columns, starts);
  const reader = rangeReader(type, [table.rows.size], async (first, count, batch) => {
    batch.breadth = columns.length;
    const region = rowRegion([table.rows.size], first, count);
    const cells = await settleAll(
      columns.map(async ({ column, spell }) => spell(await column.reader.read(region, batch), first, batch)),
    );
    const bytes = batch.allocate(count * rowBytes).fill(BLANK);
    for (let index = 0; index < count; index++) {
      const row = bytes.subarray(index * rowBytes, (index + 1) * rowBytes);
      const put = (text: string, start: number): void => {
        for (let at = 0; at < text.length; at++) row[start + at] = text.charCodeAt(at);
      };
      for (const { start, styles } of fillers) put(styles.at(first + index, 0) ?? "", start);
      for (const [position, start] of starts.entries()) put(cells[position][index], start);
      const differs = (start: number, position: number): boolean =>
        encodeLatin1(cells[position][index]).some((byte, at) => row[start + at] !== byte);
      if (shared && starts.some(differs)) throw new Disagreement();
    }
    return packedBlock(bytes, "big");
  });
  return { type, dimensions: [table.rows], reader };
}

function overlaps(columns: readonly TextColumn[], starts: readonly number[]): boolean {
  const spans = starts
    .map((start, index) => [start, start + columns[index].format.width])
    .sort((a, b) => a[0] - b[0]);
  return spans.some(([start], index) => index > 0 && start < spans[index - 1][1]);
}

/** The original layout, if every column is still there and still fits its place. */
async function notedLayout(
  table: Table,
  columns: readonly TextColumn[],
  recalled: Recalled | undefined,
  signal?: AbortSignal,
): Promise<RowLayout | undefined> {
  const notes = recalled?.ascii;
  if (notes?.fields.length !== columns.length || !columns.every(({ unchanged }) => unchanged))
    return undefined;
  const starts = columns.map(({ column }) => notes.fields[formerNumber(column, recalled) - 1]?.[0]);
  const inside = starts.every((start, index) => start + columns[index].format.width <= notes.rowBytes);
  if (!inside || notes.rowBytes > sideBySide(columns).rowBytes + MAX_UNUSED_BYTES) return undefined;
  const layout = { ...notes, starts };
  try {
    if (overlaps(columns, starts)) await scanArrays([rowsOf(table, columns, layout)], () => {}, { signal });
    return layout;
  } catch (error) {
    if (error instanceof Disagreement) return undefined;
    throw error;
  }
}

function fieldSlots(
  { column, format, unchanged, needsMarker }: TextColumn,
  number: number,
  start: number,
  recalled: Recalled | undefined,
): Slot[] {
  const saysFormat: Slot["accepts"] = (card) =>
    unchanged && parseFieldFormat(String(card.attribute.value))?.width === format.width;
  const own = [
    derived(`TBCOL${number}`, integer(start + 1)),
    derived(`TFORM${number}`, textAttribute(fieldFormatText(format)), { accepts: saysFormat }),
  ];
  if (format.code === "A") return columnSlots(column, number, own, recalled);
  const marked = needsMarker || (isInteger(column.type.kind) && column.attributes.has("_FillValue"));
  const accepts = (): boolean => recalled?.ascii !== undefined;
  own.push(
    derived(`TNULL${number}`, textAttribute(USUAL_MARKER), {
      rank: marked ? undefined : "optional",
      accepts,
    }),
  );
  // As text, a number needs no offset to be unsigned, and its marker is not a number.
  const attributes = new Map(
    [...column.attributes].filter(([name]) => name !== "_FillValue" || !isInteger(column.type.kind)),
  );
  return columnSlots(
    { name: column.name, type: { kind: format.code === "I" ? "int64" : "float64" }, attributes },
    number,
    own,
    recalled,
  );
}

export async function planAsciiTable(
  table: Table,
  recalled: Recalled | undefined,
  signal?: AbortSignal,
): Promise<HduPlan> {
  const unfit = table.columns.find((column) => !fitsAsciiTable(column));
  if (unfit)
    throw misfit(
      `column ${unfit.name} of ${table.name}`,
      `an ASCII table cannot hold this ${typeName(unfit.type)} array`,
    );
  const survey = new Surveyor(signal);
  const columns = await settleAll(table.columns.map((column) => measureColumn(column, recalled, survey)));
  const layout = (await notedLayout(table, columns, recalled, signal)) ?? sideBySide(columns);
  const own = columns.flatMap((column, index) =>
    fieldSlots(column, index + 1, layout.starts[index], recalled),
  );
  return {
    ...tableSlots(table, { extension: "TABLE", rowBytes: layout.rowBytes, pcount: 0 }, own, recalled),
    dataBytes: table.rows.size * layout.rowBytes,
    fill: BLANK,
    writeData: (destination) => writeArrays([{ ...rowsOf(table, columns, layout), offset: 0 }], destination),
  };
}
