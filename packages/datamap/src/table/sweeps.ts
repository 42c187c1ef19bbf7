// Columns that are asked for the same rows at the same moment go through the pages together.
import type { ByteSource } from "@sciconv/model/internal";
import type { Catalog } from "../file/catalog.ts";
import type { Forms } from "../file/forms.ts";
import { type Page, Pages } from "../file/pages.ts";
import { type Gathering, gather } from "./gather.ts";
import { isAsStored, Picker } from "./picker.ts";

interface Sweep {
  readonly first: number;
  readonly count: number;
  readonly signal: AbortSignal | undefined;
  readonly gatherings: Gathering[];
  readonly done: Promise<void>;
}

type Server = (page: Page, first: number, end: number) => void;

function serverOf(gatherings: readonly Gathering[], forms: Forms): Server {
  const asStored = gatherings.filter(isAsStored);
  const others = gatherings.filter((into) => !isAsStored(into));
  const picker = asStored.length > 0 ? new Picker(asStored, forms) : undefined;
  return (page, first, end) => {
    for (const into of picker?.pick(page, first, end) ? others : gatherings)
      gather(into, forms, page, first, end);
  };
}

export class Sweeps {
  readonly #pages: Pages;
  readonly #forms: Forms;
  /** Those that still wait for their first page. */
  readonly #open = new Set<Sweep>();

  constructor(source: ByteSource, catalog: Catalog) {
    this.#pages = new Pages(source, catalog);
    this.#forms = catalog.forms;
  }

  gather(into: Gathering, first: number, count: number, signal: AbortSignal | undefined): Promise<void> {
    for (const sweep of this.#open) {
      if (sweep.first !== first || sweep.count !== count || sweep.signal !== signal) continue;
      sweep.gatherings.push(into);
      return sweep.done;
    }
    let serve: Server | undefined;
    const close = (): boolean => this.#open.delete(sweep);
    const visiting = this.#pages.visit(first, first + count, signal, (page, from, to) => {
      close();
      serve ??= serverOf(sweep.gatherings, this.#forms);
      serve(page, from - page.firstRow, to - page.firstRow);
    });
    const sweep: Sweep = { first, count, signal, gatherings: [into], done: visiting.finally(close) };
    this.#open.add(sweep);
    return sweep.done;
  }
}
