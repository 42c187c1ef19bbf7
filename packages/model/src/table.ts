import type { Attributes } from "./attribute.ts";
import { Batch } from "./blocks/batch.ts";
import { rowRegion } from "./blocks/region.ts";
import { settleAll } from "./blocks/scan.ts";
import { ranges, rowsPerBatch } from "./blocks/steps.ts";
import type { Dimension } from "./dimension.ts";
import { UsageError } from "./errors.ts";
import { checkpoint } from "./io/checkpoint.ts";
import { notFound } from "./names.ts";
import type { Origin } from "./origin.ts";
import { rejectUnknownOptions, resolveSelection } from "./selection.ts";
import type { Storage } from "./storage.ts";
import { product } from "./types.ts";
import { valuesOf } from "./values/from-blocks.ts";
import type { Values } from "./values/values.ts";
import type { Variable } from "./variable.ts";

export interface TableParts {
  readonly name: string;
  /** The first dimension of every column. */
  readonly rows: Dimension;
  /** The dimensions that the table declares: its rows and the axes of its vector cells. */
  readonly dimensions: readonly Dimension[];
  readonly columns: readonly Variable[];
  readonly attributes: Attributes;
  /** How its file stored it, for a writer of the same format. Not a stable interface. */
  readonly origin?: Origin;
  readonly storage?: Storage;
}

/** Which part of a table `scan` reads, and in what portions. */
export interface TableScanOptions {
  /** Names of the columns to read. Default: all. */
  readonly columns?: readonly string[];
  /** First row. */
  readonly start?: number;
  /** Number of rows. Default: to the end. */
  readonly count?: number;
  /** Rows per batch. Default: about 2 MB of them. */
  readonly batchRows?: number;
  readonly signal?: AbortSignal;
}

/** Some consecutive rows. The arrays are the caller's to keep. */
export interface RowBatch {
  /** The first row's index in the table. */
  readonly start: number;
  /** The number of rows. */
  readonly count: number;
  /** Their stored values, by column name. */
  readonly columns: ReadonlyMap<string, Values>;
}

/** Columns over one row dimension. */
export interface Table extends TableParts {
  /** Throws a UsageError if there is none of that name. */
  column(name: string): Variable;
  /** Reads the chosen columns together, in one pass over the file. */
  scan(options?: TableScanOptions): AsyncGenerator<RowBatch>;
}

export function createTable(parts: TableParts): Table {
  const place = `table ${parts.name}`;
  const column = (name: string): Variable => {
    const found = parts.columns.find((candidate) => candidate.name === name);
    if (found) return found;
    throw notFound(
      `column of ${parts.name}`,
      name,
      parts.columns.map((candidate) => candidate.name),
    );
  };

  async function* scan(options: TableScanOptions = {}): AsyncGenerator<RowBatch> {
    rejectUnknownOptions(options, ["columns", "start", "count", "batchRows", "signal"], place);
    if (!Array.isArray(options.columns ?? []))
      throw new UsageError("columns must be a list of names", { place });
    const columns = options.columns?.map(column) ?? parts.columns;
    const selection = {
      start: [options.start ?? 0],
      count: options.count === undefined ? undefined : [options.count],
    };
    const rows = resolveSelection([parts.rows], selection, place);
    const batchRows = options.batchRows ?? rowsPerBatch(columns);
    if (!Number.isSafeInteger(batchRows) || batchRows < 1) {
      throw new UsageError(`batchRows must be a whole number of at least 1, not ${batchRows}`, { place });
    }
    const batch = new Batch(options.signal);
    batch.breadth = columns.length;
    for (const [first, count] of ranges(rows.count[0], batchRows)) {
      await checkpoint(options.signal);
      batch.recycle();
      const start = rows.start[0] + first;
      const read = async ({ name, type, shape, reader }: Variable): Promise<[string, Values]> => {
        const region = rowRegion(shape, start, count);
        return [name, await valuesOf(type, await reader.read(region, batch), product(region.count), batch)];
      };
      yield { start, count, columns: new Map(await settleAll(columns.map(read))) };
    }
  }

  return { ...parts, column, scan };
}
