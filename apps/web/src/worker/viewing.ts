// The calls about the one file that a worker opens.
import { type Dataset, open, type ReportEntry } from "@sciconv/convert";
import { canPlot, obviousPath, type Plot, plot } from "@sciconv/plot";
import { type OutlineNode, outlineOf, type Page, pageOf } from "@sciconv/view";
import type { Calls, Details, Opened, TreeNode } from "../protocol.ts";
import { countingSource, type Job } from "./job.ts";

const WITH_VALUES: readonly OutlineNode["kind"][] = ["variable", "column", "table"];

let dataset: Dataset;
/** By id. */
const outline: OutlineNode[] = [];

export const viewing = {
  async open(file: File, { signal, report }: Job): Promise<Opened> {
    let isOpening = true;
    dataset = await open(await countingSource(file, (read) => isOpening && report({ read })), { signal });
    isOpening = false;
    const nodes: TreeNode[] = [];
    const add = (node: OutlineNode, parent?: number): void => {
      const id = outline.push(node) - 1;
      nodes.push({ id, parent, kind: node.kind, name: node.name, form: node.form });
      for (const child of node.children) add(child, id);
    };
    add(outlineOf(dataset));
    const wanted = `/${obviousPath(dataset) ?? ""}`;
    const obvious = outline.findIndex(({ path }) => path === wanted);
    return { format: dataset.format ?? "", nodes, obvious: Math.max(0, obvious) };
  },

  warnings(): ReportEntry[] {
    return dataset.warnings.map(({ path, message }) => ({ kind: "warning", path, message }));
  },

  details(id: number): Details {
    const { kind, path, form, meaning, storage, attributes } = outline[id];
    const hasValues = WITH_VALUES.includes(kind);
    const hasPlot = hasValues && canPlot(dataset, path);
    return { id, path, form, meaning, storage, hasPlot, hasValues, attributeCount: attributes.length };
  },

  attributes({ id, first, count }: Calls["attributes"][0]): Page {
    const { attributes } = outline[id];
    const rows = attributes.slice(first, first + count).map(({ name, text }) => [name, text]);
    return {
      header: ["Name", "Value"],
      units: [],
      labels: 1,
      rows,
      first,
      total: attributes.length,
      cut: [],
    };
  },

  values({ path, ...options }: Calls["values"][0], { signal }: Job): Promise<Page> {
    return pageOf(dataset, path, { ...options, signal });
  },

  plot(options: Calls["plot"][0], { signal }: Job): Promise<Plot> {
    return plot(dataset, { ...options, signal });
  },
};
