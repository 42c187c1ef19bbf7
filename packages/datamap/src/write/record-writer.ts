// Streams the rows of tables out as records.
import {
  BATCH_BYTES,
  Batch,
  type Block,
  type ByteSink,
  itemSize,
  type NumericArray,
  numbersOf,
  scanRows,
  settleAll,
  tightened,
  type Variable,
  type WriteOptions,
  wordKind,
} from "@sciconv/model/internal";
import { checkRecordSize, HEADER_BYTES } from "../wire/header.ts";
import { assemble, byPositions } from "./assemble.ts";
import { type FieldRows, itemsBefore, type WireCells, wireCells } from "./cells.ts";
import type { TablePlan } from "./plan.ts";

/** Runs of rows whose records fit a batch. */
function* runsOfRows(fields: readonly FieldRows[], count: number): Generator<[first: number, end: number]> {
  const bytesBefore = (row: number): number =>
    fields.reduce(
      (total, field) =>
        total +
        row * (field.plan.name.length + 8) +
        itemsBefore(field, row) * (itemSize(field.plan.element) ?? 0),
      row * HEADER_BYTES,
    );
  for (let first = 0, rows = count; first < count; first += rows, rows = count - first) {
    while (rows > 1 && bytesBefore(first + rows) - bytesBefore(first) > BATCH_BYTES)
      rows = Math.ceil(rows / 2);
    checkRecordSize(bytesBefore(first + rows) - bytesBefore(first));
    yield [first, first + rows];
  }
}

export class RecordWriter {
  #offset = 0;
  #written = 0;
  readonly #batch: Batch;

  constructor(
    readonly sink: ByteSink,
    readonly records: number,
    readonly firstCells: readonly WireCells[],
    readonly options: WriteOptions,
  ) {
    this.#batch = new Batch(options.signal);
  }

  write({ rows, fields, order }: TablePlan): Promise<void> {
    const columns = [order, ...fields.flatMap(({ column, types, shapes }) => [column, types, shapes])];
    const visit = async (
      blocks: ReadonlyMap<Variable, Block>,
      _first: number,
      count: number,
      batch: Batch,
    ): Promise<void> => {
      const numbers = (column: Variable | undefined): NumericArray | undefined =>
        column && numbersOf(blocks.get(column) as Block, wordKind(column.type), batch);
      const read = fields.map((plan): FieldRows => {
        const block = blocks.get(plan.column) as Block;
        const tight = block.form === "fixed" ? tightened(block, batch) : block;
        return { plan, block: tight, types: numbers(plan.types), shapes: numbers(plan.shapes) };
      });
      const positions = numbers(order);
      const width = order?.shape[1] ?? 0;
      for (const [first, end] of runsOfRows(read, count))
        await this.#writeRun(read, first, end, positions?.subarray(first * width), width);
    };
    return scanRows(
      columns.filter((column) => column !== undefined),
      rows,
      visit,
      { signal: this.options.signal, ordered: true },
    );
  }

  async #writeRun(
    fields: readonly FieldRows[],
    first: number,
    end: number,
    positions: NumericArray | undefined,
    width: number,
  ): Promise<void> {
    const batch = this.#batch;
    batch.recycle();
    batch.breadth = fields.length;
    const cells = await settleAll(fields.map((field) => wireCells(field, first, end, batch)));
    const entries = new Map(cells.map((it, index) => [it, fields[index].plan.entry]));
    if (this.#written === 0) cells.push(...this.firstCells);
    cells.sort((a, b) => Number(a.isArray) - Number(b.isArray));
    const bytes = assemble(cells, end - first, positions && byPositions(positions, width, entries), batch);
    await this.sink.write(this.#offset, bytes);
    this.#offset += bytes.length;
    this.#written += end - first;
    // Records vary in size, so the total is an estimate until the last is written.
    this.options.onProgress?.({
      done: this.#offset,
      total: Math.round((this.#offset / this.#written) * this.records),
    });
  }
}
