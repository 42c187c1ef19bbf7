import type { Layout, Slot } from "../wire/layout.ts";

/** A layout with its extents, which fix where every value lies. Many records share one. */
export interface Form {
  readonly layout: Layout;
  readonly extents: Int32Array;
}

/** Bounds are quick to work out again, so only this many are kept. */
const MAX_KEPT_BOUNDS = 1 << 21;

/** The distinct forms of a file, by number. */
export class Forms {
  readonly all: Form[] = [];
  readonly #byHash = new Map<number, number[]>();
  #bounds: (Int32Array | undefined)[] = [];
  #keptBounds = 0;

  /** `seed` must be the layout's own. */
  numberOf({ layout, extents }: Form, seed: number): number {
    let hash = seed;
    for (let at = 0; at < extents.length; at++)
      hash = (Math.imul(hash, 0x01000193) + extents[at]) & 0x3fffffff;
    const candidates = this.#byHash.get(hash) ?? [];
    for (const number of candidates) {
      const form = this.all[number];
      let at = 0;
      while (at < extents.length && form.extents[at] === extents[at]) at++;
      if (form.layout === layout && at === extents.length) return number;
    }
    this.#byHash.set(hash, candidates);
    candidates.push(this.all.length);
    return this.all.push({ layout, extents: extents.slice() }) - 1;
  }

  /** Where each slot's values start and end in a record of that form. */
  boundsOf(number: number): Int32Array {
    const kept = this.#bounds[number];
    if (kept) return kept;
    const { layout, extents } = this.all[number];
    const bounds = layout.boundsFor(extents);
    this.#keptBounds += bounds.length;
    if (this.#keptBounds > MAX_KEPT_BOUNDS) [this.#bounds, this.#keptBounds] = [[], bounds.length];
    this.#bounds[number] = bounds;
    return bounds;
  }
}

export function shapeIn({ extents }: Form, { extentsAt, rank }: Slot): number[] {
  const shape: number[] = [];
  for (let axis = 0; axis < rank; axis++) shape.push(extents[extentsAt + axis]);
  return shape;
}
