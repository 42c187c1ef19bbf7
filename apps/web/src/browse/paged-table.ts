// A table of any length, a page at a time.
import type { Page } from "@sciconv/view";
import { button, element } from "../dom.ts";
import type { Rows } from "../protocol.ts";
import { count } from "../words.ts";
import { Stage } from "./stage.ts";

export type PageSource = (rows: Rows, signal: AbortSignal) => Promise<Page>;

const PAGE_ROWS = 50;
/** Columns of such cells are set flush right. */
const NUMBER = /^(--|[-+]?(nan|inf\w*|[\d.]+([ed][-+]?\d+)?))$/i;

function tableOf({ header, units, labels, rows }: Page, label: string): HTMLElement {
  const classes = header.map((_name, at) =>
    rows.every((row) => NUMBER.test(row[at])) ? "number" : undefined,
  );
  const heading = (name: string, at: number): HTMLElement =>
    element("th", { scope: "col", class: classes[at] }, name, !!units[at] && element("small", {}, units[at]));
  const cell = (text: string, at: number): HTMLElement =>
    at < labels
      ? element("th", { scope: "row", class: classes[at] }, text)
      : element("td", { class: classes[at] }, text);
  return element(
    "div",
    { class: "scroller", tabindex: 0, role: "group", "aria-label": label },
    element(
      "table",
      {},
      element("thead", {}, element("tr", {}, ...header.map(heading))),
      element("tbody", {}, ...rows.map((row) => element("tr", {}, ...row.map(cell)))),
    ),
  );
}

export class PagedTable {
  readonly #label: string;
  readonly #stage: Stage;
  readonly #status = element("span", { class: "faint", role: "status" });
  readonly #number = element("input", { type: "number", min: 1, "aria-label": "Page" });
  readonly #pageCount = element("span", { class: "faint" });
  readonly #back = button("Previous", () => this.#turnTo(this.#page - 1));
  readonly #forth = button("Next", () => this.#turnTo(this.#page + 1));
  readonly #controls = element(
    "span",
    { class: "row" },
    this.#back,
    this.#number,
    this.#pageCount,
    this.#forth,
  );
  #source: PageSource | undefined;
  /** From 1. */
  #page = 1;
  #pages = 1;

  constructor(panel: HTMLElement, label: string, onSettled: () => void) {
    const host = element("div", { class: "stage" });
    this.#label = label;
    this.#stage = new Stage(host, onSettled);
    this.#number.addEventListener("change", () => this.#turnTo(Math.round(this.#number.valueAsNumber)));
    panel.append(host, element("div", { class: "row tools pager" }, this.#status, this.#controls));
  }

  show(source: PageSource): void {
    this.clear();
    this.#source = source;
    this.reload();
  }

  clear(): void {
    this.#stage.clear();
    this.#source = undefined;
    this.#page = 1;
    this.#controls.hidden = true;
    this.#status.textContent = "";
  }

  reload(): void {
    const source = this.#source;
    if (!source) return;
    const rows = { first: (this.#page - 1) * PAGE_ROWS, count: PAGE_ROWS };
    this.#status.textContent = "";
    this.#stage.fill(
      (signal) => source(rows, signal),
      (page) => this.#render(page),
    );
  }

  #turnTo(wanted: number): void {
    const page = Number.isNaN(wanted) ? this.#page : Math.max(1, Math.min(wanted, this.#pages));
    const isNew = page !== this.#page;
    this.#page = page;
    this.#updateControls();
    if (isNew) this.reload();
  }

  #updateControls(): void {
    this.#number.value = String(this.#page);
    this.#number.max = String(this.#pages);
    this.#pageCount.textContent = `of ${count(this.#pages)}`;
    // Not `disabled`, which would take the focus away.
    this.#back.ariaDisabled = String(this.#page === 1);
    this.#forth.ariaDisabled = String(this.#page === this.#pages);
    this.#controls.hidden = this.#pages === 1;
  }

  #render(page: Page): Node {
    const { first, rows, total, cut } = page;
    this.#pages = Math.max(1, Math.ceil(total / PAGE_ROWS));
    this.#updateControls();
    if (total === 0) return element("p", { class: "empty" }, `No ${this.#label.toLowerCase()}.`);
    const range = `Rows ${count(first + 1)} to ${count(first + rows.length)} of ${count(total)}.`;
    this.#status.textContent = [range, ...cut].join(" ");
    return tableOf(page, this.#label);
  }
}
