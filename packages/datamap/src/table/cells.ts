// Readers of columns. Values are gathered from the records; lengths, shapes and types come from the catalog.
import {
  type BlockReader,
  type ByteSource,
  blockOfNumbers,
  bytesOf,
  type DataType,
  encodeNumbers,
  itemSize,
  lazyLists,
  packedBlock,
  product,
  type ReadRows,
  repeatBytes,
  rowReader,
  type Scalar,
  sameBytes,
} from "@sciconv/model/internal";
import type { Catalog } from "../file/catalog.ts";
import type { Form } from "../file/forms.ts";
import type { NumberType } from "../wire/types.ts";
import { type Field, isOptional, itemsIn, steadyValueOf } from "./fields.ts";
import { Sweeps } from "./sweeps.ts";

/** Arrays that have the same lengths are near each other in a record. */
const RECENT_LENGTHS = 4;

export class Cells {
  readonly #catalog: Catalog;
  readonly #sweeps: Sweeps;
  readonly #rowBytes: number;
  #lengths: Uint32Array[] = [];

  constructor(source: ByteSource, catalog: Catalog) {
    this.#catalog = catalog;
    this.#sweeps = new Sweeps(source, catalog);
    const largest = catalog.sizes.reduce((most, size) => Math.max(most, size), 0);
    // One outsize record must not shrink every batch.
    this.#rowBytes = Math.min(largest, Math.ceil((16 * source.size) / catalog.rows));
  }

  /** The same number of items in each row. Where the field is absent they are `fill`, or zeros. */
  fixed(field: Field, type: DataType, cell: readonly number[], fill?: Scalar): BlockReader {
    const itemBytes = itemSize(type) ?? 0;
    const gap = isOptional(field, this.#catalog) ? product(cell) * itemBytes : 0;
    const steady = steadyValueOf(field, this.#catalog)?.subarray(0, itemBytes);
    const absent =
      fill === undefined
        ? new Uint8Array(itemBytes)
        : encodeNumbers(field.type as NumberType, [fill], "little");
    return rowReader(
      type,
      [this.#catalog.rows, ...cell],
      async (first, count, batch) => {
        const bytes = repeatBytes(steady ?? absent, count * product(cell), batch);
        if (!steady)
          await this.#sweeps.gather({ field, itemBytes, bytes, gap, at: 0 }, first, count, batch.signal);
        return packedBlock(bytes, "little");
      },
      steady ? 0 : undefined,
    );
  }

  /** A list in each row, which is empty where the field is absent. */
  lists(field: Field, element: DataType): BlockReader {
    const { rows } = this.#catalog;
    const itemBytes = itemSize(element) ?? 0;
    let lengths: Uint32Array | undefined;
    const readRows: ReadRows = async (first, count, within) => {
      const own = lengths ?? this.#lengthsOf(field);
      lengths = own;
      const offsets = await within.once(own, `${first}+${count}`, async () =>
        this.#offsets(own, first, count),
      );
      return lazyLists(element, offsets, async (from, lists, batch) => {
        const bytes = batch.allocate((offsets[from + lists] - offsets[from]) * itemBytes);
        if (field.type === "string") bytes.fill(0);
        await this.#sweeps.gather(
          { field, itemBytes, bytes, gap: 0, at: 0 },
          first + from,
          lists,
          batch.signal,
        );
        return packedBlock(bytes, "little");
      });
    };
    return rowReader({ kind: "ragged", element }, [rows], readRows, this.#rowBytes);
  }

  /** Integers that depend only on each record's form. */
  ofForms(cell: readonly number[], numbersOf: (form: Form) => readonly number[]): BlockReader {
    const size = product(cell);
    return rowReader({ kind: "int32" }, [this.#catalog.rows, ...cell], (first, count) => {
      const numbers = new Int32Array(count * size);
      for (let row = 0; row < count; row++)
        numbers.set(numbersOf(this.#catalog.formAt(first + row)), row * size);
      return blockOfNumbers("int32", numbers);
    });
  }

  /** By form. Fields with the same lengths get the same array, and so share their offsets. */
  #lengthsOf(field: Field): Uint32Array {
    const lengths = Uint32Array.from(this.#catalog.forms.all, (form) => itemsIn(form, field));
    const known = this.#lengths.find((other) => sameBytes(bytesOf(other), bytesOf(lengths)));
    if (!known) this.#lengths = [lengths, ...this.#lengths.slice(0, RECENT_LENGTHS)];
    return known ?? lengths;
  }

  #offsets(lengths: Uint32Array, first: number, count: number): Float64Array {
    const { formIds } = this.#catalog;
    const offsets = new Float64Array(count + 1);
    for (let row = 0; row < count; row++) offsets[row + 1] = offsets[row] + lengths[formIds[first + row]];
    return offsets;
  }
}
