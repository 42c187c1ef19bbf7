// The tree of an open file, and the views of the node that is selected.
import { byId, element } from "../dom.ts";
import type { Engine } from "../engine.ts";
import { entryGroup } from "../entries.ts";
import { labelOf, stemOf } from "../formats.ts";
import { Latest } from "../latest.ts";
import { failureNotice } from "../notices.ts";
import type { Details, Opened, TreeNode } from "../protocol.ts";
import { count } from "../words.ts";
import { PagedTable } from "./paged-table.ts";
import { PlotView } from "./plot-view.ts";
import { Tabs } from "./tabs.ts";
import { Tree } from "./tree.ts";

const VIEWS = ["plot", "values", "attributes"] as const;
type View = (typeof VIEWS)[number];

export class Browser {
  readonly #raw = byId<HTMLInputElement>("raw");
  readonly #tree = new Tree((node) => this.#select(node));
  readonly #tabs = new Tabs(byId("tabs"), VIEWS, (view) => this.#fill(view));
  readonly #plot = new PlotView(() => this.#updateWarnings());
  readonly #values = new PagedTable(byId("values"), "Values", () => this.#updateWarnings());
  readonly #attributes = new PagedTable(byId("attributes"), "Attributes", () => {});
  readonly #selecting = new Latest();
  readonly #warning = new Latest();
  /** The views that already show the selected node. */
  readonly #filled = new Set<View>();
  #engine: Engine | undefined;
  #fileName = "";
  #details: Details | undefined;
  #warningCount = 0;

  constructor() {
    this.#raw.addEventListener("change", () => this.#values.reload());
  }

  open(engine: Engine, fileName: string, { format, nodes, obvious }: Opened): void {
    this.#engine = engine;
    this.#fileName = fileName;
    this.#updateWarnings();
    this.#tree.show(nodes.with(0, { ...nodes[0], name: fileName, form: labelOf(format) }), obvious);
  }

  close(): void {
    this.#clearViews();
    this.#warning.abort();
    this.#tabs.reset();
    this.#engine = undefined;
    this.#warningCount = 0;
    this.#raw.checked = false;
    byId("warnings").replaceChildren();
  }

  #clearViews(): void {
    this.#selecting.abort();
    this.#details = undefined;
    this.#filled.clear();
    for (const view of [this.#plot, this.#values, this.#attributes]) view.clear();
    byId("detail-failure").replaceChildren();
  }

  #select(node: TreeNode): void {
    const engine = this.#engine;
    if (!engine) return;
    this.#clearViews();
    byId("node-title").textContent = node.name;
    byId("node-summary").textContent = node.form || node.kind;
    this.#selecting.run(
      (signal) => engine.call("details", node.id, { signal }),
      (details) => this.#describe(node, details),
      (failure) => byId("detail-failure").append(failureNotice(failure, "This cannot be shown")),
    );
  }

  #describe(node: TreeNode, details: Details): void {
    const { path, meaning, storage, hasPlot, hasValues, attributeCount } = details;
    this.#details = details;
    if (node.id !== 0) byId("node-title").textContent = path.slice(1);
    const facts = [node.form || node.kind, meaning, storage].filter(Boolean);
    byId("node-summary").replaceChildren(...facts.map((fact) => element("span", {}, fact)));
    byId("attributes-tab").replaceChildren(
      "Attributes ",
      element("span", { class: "badge" }, count(attributeCount)),
    );
    const offered = { plot: hasPlot, values: hasValues, attributes: true };
    this.#tabs.offer(VIEWS.filter((view) => offered[view]));
  }

  #fill(view: View): void {
    const engine = this.#engine;
    if (!engine || !this.#details || this.#filled.has(view)) return;
    this.#filled.add(view);
    const { id, path } = this.#details;
    if (view === "plot") {
      const stem = stemOf(this.#fileName) + path.replaceAll("/", "-");
      this.#plot.show((options, signal) => engine.call("plot", { ...options, path }, { signal }), stem);
    } else if (view === "values")
      this.#values.show((rows, signal) =>
        engine.call("values", { ...rows, path, raw: this.#raw.checked }, { signal }),
      );
    else this.#attributes.show((rows, signal) => engine.call("attributes", { ...rows, id }, { signal }));
  }

  /** Reading values can add to them. */
  #updateWarnings(): void {
    const engine = this.#engine;
    if (!engine) return;
    this.#warning.run(
      (signal) => engine.call("warnings", undefined, { signal }),
      (warnings) => {
        if (warnings.length === this.#warningCount) return;
        this.#warningCount = warnings.length;
        byId("warnings").replaceChildren(entryGroup("Warnings about this file", warnings, false));
      },
      // Only a broken worker fails here, and the views report that.
      () => {},
    );
  }
}
