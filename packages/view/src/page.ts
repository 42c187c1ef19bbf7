// Some rows of a table or variable as display text, of a bounded size.
import { type Dataset, type Dimension, inFile, type Span, UsageError } from "@sciconv/model/internal";
import { TEXT_DIALECT } from "./cells/dialects.ts";
import { fieldColumns, labelColumns, type ViewOptions } from "./columns.ts";
import { find } from "./find.ts";
import { readRows } from "./rows.ts";
import { arraySheet, rowCount, type Sheet, tableSheet, valueAxes } from "./sheet.ts";
import { plural, printable, shortened } from "./words.ts";

export interface PageOptions extends Pick<ViewOptions, "raw" | "signal"> {
  /** The first row, from 0. */
  readonly first?: number;
  /** Default: 100. At most 1,000 are given. */
  readonly count?: number;
}

export interface Page {
  /** The name of each column. */
  readonly header: string[];
  /** The units of each column, or empty strings. */
  readonly units: string[];
  /** How many of the first columns label the rows, by indexes or coordinates. */
  readonly labels: number;
  /** A table's rows, or one for each element of a variable or column, in C order. What is missing is `--`. */
  readonly rows: string[][];
  /** The number of the first of them, and how many there are in all. */
  readonly first: number;
  readonly total: number;
  /** A sentence for each way in which these rows were cut to size. */
  readonly cut: string[];
}

const MAX_ROWS = 1000;
const MAX_COLUMNS = 200;
const MAX_CELL_LENGTH = 200;

function sheetAt(dataset: Dataset, path: string): Sheet {
  const found = find(dataset, path);
  if ("variable" in found) return arraySheet([found.variable], found.around, new Map());
  if ("group" in found) throw new UsageError(`${path} is a group, which has no values of its own`);
  const { table } = found;
  // Each item takes a character at least, so no more are read than make a cell too long.
  const spans = new Map<Dimension, Span>();
  for (const column of table.columns) {
    let room = MAX_CELL_LENGTH + 1;
    for (const dimension of valueAxes(column).slice(1).toReversed()) {
      if (dimension.size > room && dimension !== table.rows)
        spans.set(dimension, { start: 0, count: room, step: 1 });
      room = Math.ceil(room / Math.max(1, dimension.size));
    }
  }
  return tableSheet(table, table.columns, spans);
}

async function readPage(whole: Sheet, options: PageOptions): Promise<Page> {
  const { first: from = 0, count: wanted = 100, signal } = options;
  if (![from, wanted].every((number) => Number.isSafeInteger(number) && number >= 0))
    throw new UsageError("first and count must be whole numbers of at least 0");
  const sheet = { ...whole, fields: whole.fields.slice(0, MAX_COLUMNS) };
  const total = rowCount(sheet);
  const first = Math.min(from, total);
  const count = Math.min(wanted, total - first, MAX_ROWS);
  const labels = labelColumns(sheet, TEXT_DIALECT, options);
  const fields = fieldColumns(sheet, TEXT_DIALECT, options);
  const columns = [...labels, ...fields.slice(0, MAX_COLUMNS)];
  const cut = new Set<string>();
  const hidden = fields.length - MAX_COLUMNS + whole.fields.length - sheet.fields.length;
  if (hidden > 0) cut.add(`${plural(hidden, "more column")} not shown.`);
  if (count < Math.min(wanted, total - first)) cut.add(`A page has at most ${MAX_ROWS} rows.`);
  const fit = (text: string): string => {
    if (text.length > MAX_CELL_LENGTH)
      cut.add(`Cells that end in ... are cut at ${MAX_CELL_LENGTH} characters.`);
    return shortened(text, MAX_CELL_LENGTH).trim();
  };
  const rows: string[][] = [];
  for await (const some of readRows(sheet, {
    signal,
    range: { first, count },
    listItems: MAX_CELL_LENGTH + 1,
  })) {
    const cells = columns.map((column) => column.cellsIn(some));
    for (let row = 0; row < some.count; row++) rows.push(cells.map((cell) => fit(cell(row))));
  }
  const header = columns.map(({ name }) => fit(printable(name)));
  const units = columns.map((column) => fit(printable(column.units)));
  return { header, units, labels: labels.length, rows, first, total, cut: [...cut] };
}

/** Reads a page of a table, column or variable. Values are physical ones, in their TDISP format, unless `raw`. */
export async function pageOf(dataset: Dataset, path: string, options: PageOptions = {}): Promise<Page> {
  try {
    return await readPage(sheetAt(dataset, path), options);
  } catch (error) {
    throw inFile(error, dataset.file);
  }
}
