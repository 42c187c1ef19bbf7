import type { ConvertOptions, FormatName, ReportEntry } from "@sciconv/convert";

/** The options of `convert` that are plain data, and so can go to another process. */
export type Conversion = Omit<ConvertOptions, "force" | "signal" | "onProgress" | "openExternal" | "http">;

/** The options of `batch`. Those of a conversion apply to every file. */
export interface BatchOptions extends Conversion {
  readonly to: FormatName;
  /** Of the outputs, such as `.nc4` or `.fits.gz`. Default: the format's usual one. */
  readonly extension?: string;
  /** Add the extension to an input's whole name, so that `a.fits` and `a.h5` do not both become `a.nc`. */
  readonly keepExtension?: boolean;
  /** Globs. One without a slash matches the name of a file or folder at any depth. */
  readonly include?: readonly string[];
  /** Globs, as for `include`. They win over it. */
  readonly exclude?: readonly string[];
  /** Also follow links to folders, and links that leave the input folder. */
  readonly followLinks?: boolean;
  /** Do one of `count` parts. The indexes may run from 0 or from 1. */
  readonly shard?: { readonly index: number; readonly count: number };
  /** Files at a time. Default: the number of cores. */
  readonly jobs?: number;
  /** Seconds after which a file is given up. Default: no limit. */
  readonly fileTimeout?: number;
  /** Convert every file again, and replace outputs that no batch wrote. */
  readonly force?: boolean;
  /** The folder of the other files that HDF5 inputs name. */
  readonly external?: string;
  /** The JSON Lines file to add to, or false for none. Default: one in `.sciconv` in the output folder. */
  readonly log?: string | false;
  readonly signal?: AbortSignal;
  /** Is given the counts so far. */
  readonly onProgress?: (counts: BatchSummary) => void;
  /** Is given each line of the log. */
  readonly onResult?: (result: BatchResult) => void;
}

/** A line of the log. Files that are up to date get none. */
export interface BatchResult {
  readonly version: 1;
  /** ISO 8601, in UTC. */
  readonly time: string;
  readonly status: "converted" | "failed" | "skipped";
  /** Below the input folder, with slashes. */
  readonly input: string;
  /** Below the output folder. */
  readonly output?: string;
  /** Why it failed or was skipped: a word for programs, and a sentence. */
  readonly code?: string;
  readonly message?: string;
  /** The losses and warnings of the conversion's report. */
  readonly entries?: readonly ReportEntry[];
}

/** How many files a batch has met, and what became of them. */
export interface BatchSummary {
  readonly total: number;
  readonly converted: number;
  readonly upToDate: number;
  readonly skipped: number;
  readonly failed: number;
  /** The path of the log. */
  readonly log: string | undefined;
}
