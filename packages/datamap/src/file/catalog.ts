// What one pass over a file finds out: where each record is, what it holds and when it was taken.
import { kernelsOver } from "@sciconv/kernels";
import { type ByteSource, guardOf } from "@sciconv/model/internal";
import { grown } from "../grown.ts";
import type { Layout } from "../wire/layout.ts";
import { type Form, Forms } from "./forms.ts";
import { Stencils } from "./stencils.ts";
import { type Damage, type Found, type Skimmed, walkRecords } from "./walk.ts";
import { Watch } from "./watch.ts";
import type { Window } from "./window.ts";

/** Further damaged records are only counted, so that memory does not grow with them. */
const MAX_DAMAGE_LISTED = 100;

/** What a form costs, in bytes of header. */
const FORM_BYTES = 64;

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
    let stencils: Stencils | undefined;
    const record = (found: Found): void => {
      const { layout, offset, number } = found;
      const layouts = catalog.watches.size;
      const forms = catalog.forms.all.length;
      catalog.#add(found, stencils);
      if (catalog.forms.all.length === forms) return;
      const attributes = catalog.watches.size > layouts ? 2 + layout.slots.length : 0;
      const where = { file: source.name, place: `record ${number}`, offset };
      guard.take({ attributes, bytes: FORM_BYTES }, where);
    };
    const skim = (window: Window, offset: number): Skimmed | undefined => {
      if (stencils?.worthwhile === false || !window.holds(offset, 1) || !kernelsOver(window.bytes))
        return undefined;
      stencils ??= new Stencils(window.batch);
      const forms = stencils.match(window.bytes, offset - window.offset);
      return { records: forms.length, end: catalog.#addRun(window, offset, forms) };
    };
    await walkRecords(source, { record, damage, skim }, signal);
    return catalog;
  }

  formAt(row: number): Form {
    return this.forms.all[this.formIds[row]];
  }

  #add(found: Found, stencils: Stencils | undefined): void {
    const { layout, view, start } = found;
    let watch = this.watches.get(layout);
    const form = this.forms.numberOf(found, watch?.id ?? this.watches.size);
    const bounds = this.forms.boundsOf(form);
    if (!watch) {
      watch = new Watch(this.watches.size, found, bounds);
      this.watches.set(layout, watch);
    }
    watch.see(found, bounds);
    stencils?.add(found, form, bounds, watch.steady.values);
    this.#addRow(found.offset, found.end - start, form, watch.timeOf(view, start, bounds));
  }

  /** Records that hold nothing new but their times. Returns where the last ends. */
  #addRun({ view, offset: base }: Window, offset: number, forms: Int32Array): number {
    let start = offset - base;
    for (let index = 0; index < forms.length; index++) {
      const form = forms[index];
      const size = view.getInt32(start + 4, true);
      const watch = this.watches.get(this.forms.all[form].layout) as Watch;
      this.#addRow(base + start, size, form, watch.timeOf(view, start, this.forms.boundsOf(form)));
      start += size;
    }
    return base + start;
  }

  #addRow(offset: number, size: number, form: number, time: number): void {
    const row = this.rows++;
    if (row === this.offsets.length) {
      this.offsets = grown(this.offsets);
      this.sizes = grown(this.sizes);
      this.formIds = grown(this.formIds);
      this.times = grown(this.times);
    }
    this.offsets[row] = offset;
    this.sizes[row] = size;
    this.formIds[row] = form;
    this.times[row] = time;
  }
}
