// Goes through the records of a file. After a damaged one, it finds the next that is whole.
import { Batch, type ByteSource } from "@sciconv/model/internal";
import { cutOff, HEADER_BYTES, IDENTIFIER, Malformed, recordSize } from "../wire/header.ts";
import type { Layout } from "../wire/layout.ts";
import { LayoutFinder } from "../wire/matcher.ts";
import { Window } from "./window.ts";

/** A whole record. The object and its arrays are reused for the next. */
export interface Found {
  /** From 0, counting damaged ones. */
  number: number;
  offset: number;
  layout: Layout;
  extents: Int32Array;
  /** The record lies in `bytes` from `start` to `end`. */
  bytes: Uint8Array;
  view: DataView;
  start: number;
  end: number;
}

export interface Damage {
  readonly number: number;
  readonly offset: number;
  /** Up to the next record, or the end of the file. */
  readonly length: number;
  readonly reason: string;
}

/** Records that the visitor has dealt with by itself. */
export interface Skimmed {
  readonly records: number;
  readonly end: number;
}

interface Visitor {
  record(found: Readonly<Found>): void;
  damage(damage: Damage): void;
  /** May take whole records from `offset` on, as long as the window shows the start of another after them. */
  skim?(window: Window, offset: number): Skimmed | undefined;
}

/** A larger size is believed only if a record or the file's end follows, so a damaged one costs no memory. */
const TRUSTED_BYTES = 16 << 20;

interface Attempt {
  /** Where its size says that it ends, if it has a header. */
  readonly end?: number;
  readonly reason?: string;
}

class Walk {
  readonly #window: Window;
  readonly #layouts = new LayoutFinder();
  readonly #found = { number: 0, offset: 0 } as Found;

  constructor(window: Window) {
    this.#window = window;
  }

  async run(visitor: Visitor): Promise<void> {
    const found = this.#found;
    for (let offset = 0; offset < this.#window.source.size; found.number++) {
      const skimmed = visitor.skim?.(this.#window, offset);
      if (skimmed) {
        found.number += skimmed.records;
        offset = skimmed.end;
      }
      const end = this.#quickly(offset) ?? (await this.#carefully(offset));
      if (typeof end === "number") visitor.record(found);
      else visitor.damage(end);
      offset = typeof end === "number" ? end : offset + end.length;
    }
  }

  /** Describes the record in `#found`. The window must hold it. */
  #locate(offset: number, size: number): void {
    const { bytes, view } = this.#window;
    const found = this.#found;
    found.offset = offset;
    found.bytes = bytes;
    found.view = view;
    found.start = offset - this.#window.offset;
    found.end = found.start + size;
    const matcher = this.#layouts.find(bytes, view, found.start, found.end);
    found.layout = matcher.layout;
    found.extents = matcher.extents;
  }

  /** The usual case, without waiting: a sound record and the start of the next are in the window. */
  #quickly(offset: number): number | undefined {
    const { view, offset: base } = this.#window;
    const start = offset - base;
    if (start < 0 || start + HEADER_BYTES > view.byteLength) return undefined;
    try {
      const size = recordSize(view, start);
      if (start + size + 4 > view.byteLength || view.getInt32(start + size, true) !== IDENTIFIER)
        return undefined;
      this.#locate(offset, size);
      return offset + size;
    } catch (fault) {
      if (fault instanceof Malformed) return undefined;
      throw fault;
    }
  }

  async #carefully(offset: number): Promise<number | Damage> {
    const { size } = this.#window.source;
    const damage = (next: number, reason: string): Damage => ({
      number: this.#found.number,
      offset,
      length: next - offset,
      reason,
    });
    const { end = offset, reason } = await this.#attempt(offset);
    const leadsOn = end > offset && (await this.#window.isBoundary(end));
    if (leadsOn && reason === undefined) return end;
    // It may be the size that is damaged, so the records that it spans are looked for too.
    const limit = leadsOn || reason === undefined ? end : size;
    const next = await this.#search(offset + 1, limit);
    if (reason !== undefined) return damage(next ?? limit, reason);
    // A record that was cut inside its last array still parses, with the next file's bytes for values.
    if (next !== undefined) return damage(next, cutOff(end - offset, next - offset).message);
    await this.#attempt(offset);
    return end;
  }

  async #attempt(offset: number): Promise<Attempt> {
    const window = this.#window;
    const left = window.source.size - offset;
    let end: number | undefined;
    try {
      if (left < HEADER_BYTES) throw cutOff(undefined, left);
      await window.cover(offset, HEADER_BYTES);
      const size = recordSize(window.view, offset - window.offset);
      end = offset + size;
      if (size > left) throw cutOff(size, left);
      if (size > TRUSTED_BYTES && !(await window.isBoundary(end)))
        throw new Malformed(`its size, ${size}, leads neither to a record nor to the end of the file`);
      await window.cover(offset, size);
      this.#locate(offset, size);
      return { end };
    } catch (fault) {
      if (fault instanceof Malformed) return { end, reason: fault.message };
      throw fault;
    }
  }

  /** The first offset in the range at which a whole record starts. */
  async #search(from: number, to: number): Promise<number | undefined> {
    const window = this.#window;
    for (let offset = from; offset < to && offset + HEADER_BYTES < window.source.size; offset++) {
      const before = Math.min(4, offset);
      if (!window.holds(offset - before, before + HEADER_BYTES))
        await window.cover(offset - before, 4 + HEADER_BYTES);
      const { view } = window;
      const at = offset - window.offset;
      if (view.getInt32(at, true) !== IDENTIFIER) continue;
      // Flags and small numbers often spell the identifier, and a nested record follows its own size.
      const size = view.getInt32(at + 4, true);
      const fields = view.getUint32(at + 8, true) + view.getUint32(at + 12, true);
      if (fields === 0 || fields > size / 3 || view.getInt32(at - before, true) === size) continue;
      if ((await this.#attempt(offset)).reason === undefined) return offset;
    }
    return undefined;
  }
}

export function walkRecords(source: ByteSource, visitor: Visitor, signal?: AbortSignal): Promise<void> {
  const batch = new Batch(signal);
  const window = new Window(source, batch);
  return batch.withKernels(() => new Walk(window).run(visitor).finally(() => window.settle()));
}
