// What the page and its workers say to each other.
import type { ConvertOptions, FormatName, Report, ReportEntry } from "@sciconv/convert";
import type { Plot, PlotOptions } from "@sciconv/plot";
import type { OutlineNode, Page } from "@sciconv/view";
import type { Failure } from "./failure.ts";

/** An object of the file. Its `id` is its place in the outline, depth first; the root's is 0. */
export interface TreeNode extends Pick<OutlineNode, "kind" | "name" | "form"> {
  readonly id: number;
  readonly parent: number | undefined;
}

export interface Opened {
  readonly format: string;
  readonly nodes: readonly TreeNode[];
  /** The node to show first. */
  readonly obvious: number;
}

export interface Details extends Pick<OutlineNode, "path" | "form" | "meaning" | "storage"> {
  readonly id: number;
  readonly hasPlot: boolean;
  readonly hasValues: boolean;
  readonly attributeCount: number;
}

export interface Rows {
  readonly first: number;
  readonly count: number;
}

export interface Settings
  extends Pick<ConvertOptions, "compress" | "lossy" | "salvage" | "coordinates" | "residue"> {
  readonly to: FormatName;
  /** As typed: lists with commas between their items. */
  readonly select: string;
  readonly slice: string;
}

export interface Converted {
  readonly report: Report;
  readonly output: Blob;
}

/** Each call's argument and answer. All but `convert` are about the file that the worker has opened. */
export interface Calls {
  open: [File, Opened];
  warnings: [undefined, readonly ReportEntry[]];
  details: [number, Details];
  attributes: [Rows & { readonly id: number }, Page];
  values: [Rows & { readonly path: string; readonly raw: boolean }, Page];
  plot: [Omit<PlotOptions, "signal">, Plot];
  convert: [
    { readonly file: File; readonly settings: Settings; readonly scratch: string | undefined },
    Converted,
  ];
}

/** In bytes. How much must be read is not known beforehand. */
export type Progress = { readonly read: number } | { readonly done: number; readonly total: number };

export type Request =
  | { readonly id: number; readonly name: keyof Calls; readonly argument: unknown }
  | { readonly id: number; readonly abort: true };

export type Reply = { readonly id: number } & (
  | { readonly answer: unknown }
  | { readonly progress: Progress }
  | { readonly failure: Failure }
);
