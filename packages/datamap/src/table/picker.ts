// Does what `gather` does for many fields at once, with one call of a kernel for each page.
import { kernelsOver } from "@sciconv/kernels";
import type { Forms } from "../file/forms.ts";
import type { Page } from "../file/pages.ts";
import { grown } from "../grown.ts";
import type { Gathering } from "./gather.ts";

/** Spans are copied to the workspace for every page, so beyond this many numbers they are worked out afresh. */
const MAX_KEPT_NUMBERS = 1 << 14;

/** Not so for strings, numbers that change type, and scalars that some records lack. */
export function isAsStored({ field, gap }: Gathering): boolean {
  return field.type !== "string" && field.types.size === 1 && gap === 0;
}

export class Picker {
  readonly #gatherings: readonly Gathering[];
  readonly #forms: Forms;
  /** For each form met so far, a start and a length for each field. */
  #spans = new Int32Array(0);
  readonly #spansAt = new Map<number, number>();
  #used = 0;

  /** The gatherings must be `isAsStored`. */
  constructor(gatherings: readonly Gathering[], forms: Forms) {
    this.#gatherings = gatherings;
    this.#forms = forms;
  }

  /** False if it has done nothing, since the kernel cannot run or the workspace is too small. */
  pick(page: Page, first: number, end: number): boolean {
    const { workspace } = page;
    const kernels = kernelsOver(page.bytes);
    if (!workspace || !kernels) return false;
    const { numbers, bytes } = workspace;
    const fields = this.#gatherings.length;
    const spansStart = fields + 2 * (end - first);
    if (!this.#listRecords(numbers.subarray(fields), page, first, end)) return false;
    numbers.set(this.#spans.subarray(0, this.#used), spansStart);
    const ends = numbers.byteOffset;
    const fitted = kernels.pickFields(
      bytes.byteOffset,
      bytes.length,
      page.bytes.byteOffset,
      ends + 4 * fields,
      end - first,
      ends + 4 * spansStart,
      fields,
      ends,
    );
    if (fitted) this.#deal(bytes, numbers);
    return fitted !== 0;
  }

  /** Returns whether the spans fit in `records` too, after the rows. */
  #listRecords(records: Int32Array, { starts, formIds }: Page, first: number, end: number): boolean {
    if (this.#used > MAX_KEPT_NUMBERS) {
      this.#spansAt.clear();
      this.#used = 0;
    }
    const room = records.length - 2 * (end - first);
    for (let row = first, at = 0; row < end && this.#used <= room; row++) {
      records[at++] = starts[row];
      records[at++] = this.#spansAt.get(formIds[row]) ?? this.#addSpans(formIds[row]);
    }
    return this.#used <= room;
  }

  #addSpans(form: number): number {
    const start = this.#used;
    this.#used += 2 * this.#gatherings.length;
    if (this.#used > this.#spans.length) this.#spans = grown(this.#spans, this.#used);
    const spans = this.#spans;
    const { layout } = this.#forms.all[form];
    const bounds = this.#forms.boundsOf(form);
    for (let index = 0, at = start; index < this.#gatherings.length; index++) {
      const position = this.#gatherings[index].field.positions.get(layout);
      spans[at++] = position === undefined ? 0 : bounds[2 * position];
      spans[at++] = position === undefined ? 0 : bounds[2 * position + 1] - bounds[2 * position];
    }
    this.#spansAt.set(form, start);
    return start;
  }

  #deal(picked: Uint8Array, ends: Int32Array): void {
    for (let index = 0, start = 0; index < this.#gatherings.length; start = ends[index++]) {
      const into = this.#gatherings[index];
      into.bytes.set(picked.subarray(start, ends[index]), into.at);
      into.at += ends[index] - start;
    }
  }
}
