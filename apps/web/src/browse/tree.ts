// An ARIA tree. Only the rows near the view are elements, so that its size does not matter.
import { byId, element } from "../dom.ts";
import type { TreeNode } from "../protocol.ts";
import { rowsOf, type TreeRow } from "./tree-rows.ts";

const ROW_PIXELS = 46;
const SPARE_ROWS = 10;
/** A tree with no more nodes starts with all of them in sight. */
const FEW_NODES = 100;

export class Tree {
  readonly #view = byId("tree");
  readonly #search = byId<HTMLInputElement>("find");
  readonly #sheet = element("div", { role: "none" });
  readonly #onSelect: (node: TreeNode) => void;
  #nodes: readonly TreeNode[] = [];
  #expanded = new Set<number>();
  #rows: TreeRow[] = [];
  #selected = 0;

  constructor(onSelect: (node: TreeNode) => void) {
    this.#onSelect = onSelect;
    this.#view.append(this.#sheet);
    this.#view.style.setProperty("--row", `${ROW_PIXELS}px`);
    this.#view.addEventListener("scroll", () => this.#draw());
    new ResizeObserver(() => this.#draw()).observe(this.#view);
    this.#view.addEventListener("keydown", (event) => this.#press(event));
    this.#view.addEventListener("click", ({ target }) => this.#click(target as Element));
    this.#search.addEventListener("input", () => this.#unfold());
  }

  show(nodes: readonly TreeNode[], selected: number): void {
    this.#nodes = nodes;
    this.#selected = selected;
    this.#search.value = "";
    this.#unfold();
    this.#view.focus({ preventScroll: true });
    this.#onSelect(nodes[selected]);
  }

  get #index(): number {
    return this.#rows.findIndex(({ node }) => node.id === this.#selected);
  }

  #unfold(): void {
    const all = this.#search.value !== "" || this.#nodes.length <= FEW_NODES;
    this.#expanded = new Set(all ? this.#nodes.keys() : [0]);
    for (let id = this.#nodes[this.#selected].parent; id !== undefined; id = this.#nodes[id].parent)
      this.#expanded.add(id);
    this.#arrange();
    this.#reveal(Math.max(0, this.#index));
  }

  #arrange(): void {
    this.#rows = rowsOf(this.#nodes, this.#expanded, this.#search.value.trim());
    this.#sheet.style.height = `${this.#rows.length * ROW_PIXELS}px`;
  }

  #toggle({ node }: TreeRow): void {
    if (!this.#expanded.delete(node.id)) this.#expanded.add(node.id);
    this.#arrange();
    this.#draw();
  }

  #reveal(index: number): void {
    const { scrollTop, clientHeight } = this.#view;
    const top = index * ROW_PIXELS;
    this.#view.scrollTop = Math.min(top, Math.max(scrollTop, top + ROW_PIXELS - clientHeight));
    this.#draw();
  }

  #select(wanted: number): void {
    const index = Math.max(0, Math.min(wanted, this.#rows.length - 1));
    const { node } = this.#rows[index];
    const isNew = node.id !== this.#selected;
    this.#selected = node.id;
    this.#reveal(index);
    if (isNew) this.#onSelect(node);
  }

  #click(target: Element): void {
    const item = target.closest<HTMLElement>("[role=treeitem]");
    if (!item) return;
    const index = Number(item.dataset.index);
    const row = this.#rows[index];
    if (row.expanded === false || (row.expanded && target.matches(".twist"))) this.#toggle(row);
    this.#select(index);
  }

  /** The next row whose name starts with the letter. */
  #seek(letter: string, from: number): number {
    const matches = ({ node }: TreeRow): boolean => node.name.toLowerCase().startsWith(letter.toLowerCase());
    const later = this.#rows.findIndex((row, index) => index > from && matches(row));
    return later >= 0 ? later : this.#rows.findIndex(matches);
  }

  #press(event: KeyboardEvent): void {
    if (event.altKey || event.ctrlKey || event.metaKey) return;
    const { key } = event;
    const at = this.#index;
    const row: TreeRow | undefined = this.#rows[at];
    const screenful = Math.max(1, Math.floor(this.#view.clientHeight / ROW_PIXELS));
    const toggles = [row?.expanded ? "ArrowLeft" : "ArrowRight", "Enter", " "];
    const moves: Record<string, number | undefined> = {
      ArrowDown: at + 1,
      ArrowUp: at - 1,
      ArrowRight: row?.expanded ? at + 1 : at,
      ArrowLeft: this.#rows.findIndex(({ node }) => node.id === row?.node.parent),
      PageDown: at + screenful,
      PageUp: at - screenful,
      Home: 0,
      End: this.#rows.length,
    };
    const sought = key.length === 1 ? this.#seek(key, at) : -1;
    const move = sought >= 0 ? sought : moves[key];
    if (row?.expanded !== undefined && toggles.includes(key)) this.#toggle(row);
    else if (move !== undefined) this.#select(move);
    else return;
    event.preventDefault();
  }

  #itemAt(index: number): HTMLElement {
    const { node, level, position, siblings, expanded } = this.#rows[index];
    const item = element(
      "div",
      {
        id: `node-${node.id}`,
        role: "treeitem",
        class: node.kind,
        title: `${node.name}\n${node.form}`,
        "data-index": index,
        "aria-level": level,
        "aria-posinset": position,
        "aria-setsize": siblings,
        "aria-expanded": expanded,
        "aria-selected": node.id === this.#selected,
      },
      element("span", { class: "twist" }),
      element("span", { class: "name" }, node.name),
      element(
        "span",
        { class: "form" },
        node.kind === "unreadable" ? "cannot be read" : node.form || node.kind,
      ),
    );
    item.style.top = `${index * ROW_PIXELS}px`;
    item.style.setProperty("--level", String(level));
    return item;
  }

  #draw(): void {
    const { scrollTop, clientHeight } = this.#view;
    const first = Math.max(0, Math.floor(scrollTop / ROW_PIXELS) - SPARE_ROWS);
    const end = Math.min(this.#rows.length, Math.ceil((scrollTop + clientHeight) / ROW_PIXELS) + SPARE_ROWS);
    const indexes = Array.from({ length: Math.max(0, end - first) }, (_, offset) => first + offset);
    // A screen reader needs the selected row even when it is scrolled away.
    const at = this.#index;
    if (at >= 0 && !indexes.includes(at)) indexes.push(at);
    this.#sheet.replaceChildren(...indexes.map((index) => this.#itemAt(index)));
    if (at < 0) this.#view.removeAttribute("aria-activedescendant");
    else this.#view.setAttribute("aria-activedescendant", `node-${this.#selected}`);
  }
}
