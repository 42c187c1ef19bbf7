// What one pass over a file finds out: where each record is, what it holds and when it was taken.
import { type ByteSource, guardOf } from "@sciconv/model/internal";
import type { Layout } from "../wire/layout.ts";
import { type Form, Forms } from "./forms.ts";
import { type Damage, type Found, walkRecords } from "./walk.ts";
import { Watch } from "./watch.ts";

/** Further damaged records are only counted, so that memory does not grow with them. */
const MAX_DAMAGE_LISTED = 100;

/** What a form costs, in bytes of header. */
const FORM_BYTES = 64;

function grown<T extends Float64Array | Uint32Array>(array: T): T {
  const larger = new (array.constructor as new (length: number) => T)(Math.ceil(array.length * 1.5));
  larger.set(array);
  return larger;
}

/** The whole records of a file, which are the rows of its table. It keeps 24 bytes for each. */
export class Catalog {
  rows = 0;
  /** One entry a row, and then some unused ones. */
  offsets = new Float64Array(256);
  sizes = new Uint32Array(256);
  formIds = new Uint32Array(256);
  /** Microseconds since 1970, or NaN. */
  times = new Float64Array(256);
  readonly forms = new Forms();
  /** In the order of their first records. */
  readonly watches = new Map<Layout, Watch>();
  readonly damage: Damage[] = [];
  unlistedDamage = 0;

  static async of(source: ByteSource, signal: AbortSignal | undefined): Promise<Catalog> {
    const catalog = new Catalog();
    const damage = (found: Damage): void => {
      if (catalog.damage.length < MAX_DAMAGE_LISTED) catalog.damage.push(found);
      else catalog.unlistedDamage++;
    };
    const guard = guardOf(source);
    const record = (found: Found): void => {
      const { layout, offset, number } = found;
      const layouts = catalog.watches.size;
      const forms = catalog.forms.all.length;
      catalog.#add(found);
      if (catalog.forms.all.length === forms) return;
      const attributes = catalog.watches.size > layouts ? 2 + layout.slots.length : 0;
      const where = { file: source.name, place: `record ${number}`, offset };
      guard.take({ attributes, bytes: FORM_BYTES }, where);
    };
    await walkRecords(source, { record, damage }, signal);
    return catalog;
  }

  formAt(row: number): Form {
    return this.forms.all[this.formIds[row]];
  }

  #add(found: Found): void {
    const { layout } = found;
    const row = this.rows++;
    if (row === this.offsets.length) {
      this.offsets = grown(this.offsets);
      this.sizes = grown(this.sizes);
      this.formIds = grown(this.formIds);
      this.times = grown(this.times);
    }
    let watch = this.watches.get(layout);
    const form = this.forms.numberOf(found, watch?.id ?? this.watches.size);
    const bounds = this.forms.boundsOf(form);
    if (!watch) {
      watch = new Watch(this.watches.size, found, bounds);
      this.watches.set(layout, watch);
    }
    this.offsets[row] = found.offset;
    this.sizes[row] = found.end - found.start;
    this.formIds[row] = form;
    this.times[row] = watch.see(found, bounds);
  }
}
