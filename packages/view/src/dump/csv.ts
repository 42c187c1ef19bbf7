// One table, quoted as RFC 4180 says.
import { Namespace, UsageError } from "@sciconv/model/internal";
import { CSV_DIALECT } from "../cells/dialects.ts";
import { fieldColumns, labelColumns, type ViewOptions } from "../columns.ts";
import { readRows } from "../rows.ts";
import { shortened } from "../words.ts";
import type { Chosen } from "./choose.ts";
import { type NamedSheet, sheetsOf } from "./sheets.ts";

/** Readers skip a line that is empty. */
const EMPTY_ROW = '""';
const MAX_CHOICES_LENGTH = 300;

function onlySheet(chosen: Chosen): NamedSheet | undefined {
  const sheets = sheetsOf(chosen, () => true);
  if (sheets.length <= 1) return sheets[0];
  const choices = shortened(sheets.flatMap(({ paths }) => paths).join(", "), MAX_CHOICES_LENGTH);
  throw new UsageError(`CSV holds one table, and these values make ${sheets.length}`, {
    hint: `Name one as the path, or use --select. Choose from: ${choices}`,
  });
}

export async function* dumpCsv(chosen: Chosen, options: ViewOptions): AsyncGenerator<string> {
  const sheet = onlySheet(chosen);
  if (!sheet) return;
  const labels = sheet.isTable ? [] : labelColumns(sheet, CSV_DIALECT, options);
  const columns = [...labels, ...fieldColumns(sheet, CSV_DIALECT, options)];
  if (columns.length === 0) return;
  const names = new Namespace().claimAll(columns.map(({ name }) => name));
  let text = `${names.map(CSV_DIALECT.text).join(",") || EMPTY_ROW}\n`;
  for await (const rows of readRows(sheet, options)) {
    const [first, ...others] = columns.map((column) => column.cellsIn(rows));
    for (let row = 0; row < rows.count; row++) {
      let line = first(row);
      for (const cell of others) line += `,${cell(row)}`;
      text += `${line || EMPTY_ROW}\n`;
    }
    yield text;
    text = "";
  }
  if (text) yield text;
}
