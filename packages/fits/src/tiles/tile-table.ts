// Writes the binary table that holds compressed tiles, a row per tile, with the heap growing behind it.
import { Appender, type ByteSink, viewOf } from "@sciconv/model/internal";
import { bytesInRow, type ColumnFormat, formatText } from "../bintable/format.ts";
import { putDescriptor } from "../bintable/lists.ts";

/** A list, or the value of a `D` column. */
export type TileCell = Uint8Array | number;

export class TileTable {
  readonly rowBytes: number;
  readonly #formats: readonly ColumnFormat[];
  readonly #longest: number[];
  readonly #rows: Appender;
  readonly #heap: Appender;

  constructor(formats: readonly ColumnFormat[], rows: number, sink: ByteSink) {
    this.#formats = formats;
    this.#longest = formats.map(() => 0);
    this.rowBytes = formats.reduce((total, format) => total + bytesInRow(format), 0);
    this.#rows = new Appender(sink, 0);
    this.#heap = new Appender(sink, rows * this.rowBytes);
  }

  get heapBytes(): number {
    return this.#heap.position;
  }

  /** TFORMn, as the lists written so far make it. */
  formatOf(column: number): string {
    return formatText({ ...this.#formats[column], longest: this.#longest[column] });
  }

  /** Adds bytes to the heap, and returns their position. */
  async store(bytes: Uint8Array): Promise<number> {
    const { position } = this.#heap;
    await this.#heap.add(bytes);
    return bytes.length ? position : 0;
  }

  async addRow(cells: readonly TileCell[]): Promise<void> {
    const row = new Uint8Array(this.rowBytes);
    const view = viewOf(row);
    let at = 0;
    for (const [column, cell] of cells.entries()) {
      const size = bytesInRow(this.#formats[column]);
      if (typeof cell === "number") view.setFloat64(at, cell);
      else {
        this.#longest[column] = Math.max(this.#longest[column], cell.length);
        putDescriptor(view, at, size, cell.length, await this.store(cell));
      }
      at += size;
    }
    await this.#rows.add(row);
  }

  async finish(): Promise<void> {
    await this.#rows.flush();
    await this.#heap.flush();
  }
}
