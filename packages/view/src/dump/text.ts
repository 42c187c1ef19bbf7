// Aligned columns, for people.
import { TEXT_DIALECT } from "../cells/dialects.ts";
import { type Column, fieldColumns, labelColumns, type ViewOptions } from "../columns.ts";
import { readRows } from "../rows.ts";
import { rowsOf, type Sheet } from "../sheet.ts";
import { printable, shortened } from "../words.ts";
import type { Chosen } from "./choose.ts";
import { sheetsOf } from "./sheets.ts";

/** A longer cell sticks out, rather than push every other row's aside. */
const MAX_WIDTH = 60;
const MAX_TITLE_LENGTH = 200;
const GAP = 2;
const BLANKS = Array.from({ length: MAX_WIDTH + GAP + 1 }, (_, length) => " ".repeat(length));

/** `cells` are given column by column. `widths` grow to fit them, since later rows are not known yet. */
function aligned(columns: readonly Column[], cells: readonly string[][], widths: number[]): string {
  for (const [index, own] of cells.entries())
    for (const { length } of own) if (length > widths[index]) widths[index] = Math.min(MAX_WIDTH, length);
  let text = "";
  for (let row = 0; row < cells[0].length; row++) {
    // Blanks are owed until something follows them, so that no line ends in any.
    let owed = -GAP;
    for (let index = 0; index < columns.length; index++) {
      const cell = cells[index][row];
      const padding = Math.max(0, widths[index] - cell.length);
      const before = columns[index].isNumber ? padding : 0;
      owed += GAP + before;
      if (cell !== "") {
        text += (BLANKS[owed] ?? " ".repeat(owed)) + cell;
        owed = 0;
      }
      owed += padding - before;
    }
    text += "\n";
  }
  return text;
}

async function* sheetText(sheet: Sheet, options: ViewOptions): AsyncGenerator<string> {
  const columns = [
    ...labelColumns(sheet, TEXT_DIALECT, options),
    ...fieldColumns(sheet, TEXT_DIALECT, options),
  ];
  if (columns.length === 0) return;
  const { start, count, step } = rowsOf(sheet);
  const lastIndex = (axis: number): number => start[axis] + Math.max(0, count[axis] - 1) * step[axis];
  const widths = columns.map((_, axis) =>
    axis < sheet.axes.length && !sheet.axes[axis].coordinate ? `${lastIndex(axis)}`.length : 0,
  );
  const hasUnits = columns.some(({ units }) => units !== "");
  let header: string[][] | undefined = columns.map(({ name, units }) =>
    (hasUnits ? [name, units && `[${units}]`] : [name]).map(printable),
  );
  for await (const rows of readRows(sheet, options)) {
    const cells = columns.map((column, index) => {
      const [cell, own] = [column.cellsIn(rows), header?.[index] ?? []];
      for (let row = 0; row < rows.count; row++) own.push(cell(row));
      return own;
    });
    header = undefined;
    yield aligned(columns, cells, widths);
  }
  if (header) yield aligned(columns, header, widths);
}

export async function* dumpText(chosen: Chosen, options: ViewOptions): AsyncGenerator<string> {
  const sheets = sheetsOf(chosen, (axes) => axes.length > 0);
  for (const [index, sheet] of sheets.entries()) {
    const title = printable(shortened(sheet.paths.join(", "), MAX_TITLE_LENGTH));
    if (sheets.length > 1) yield `${index > 0 ? "\n" : ""}# ${title}\n`;
    yield* sheetText(sheet, options);
  }
}
