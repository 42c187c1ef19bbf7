/** One thing that a conversion changed, lost or found odd. */
export interface ReportEntry {
  /** `changed`: adapted to the target, and undone on the way back. `lost`: not carried. `warning`: odd input. */
  readonly kind: "changed" | "lost" | "warning";
  /** The object concerned, such as `/EVENTS/TIME`; `/` is the file as a whole. */
  readonly path: string;
  readonly message: string;
}

/** What a conversion did. */
export interface Report {
  /** The input's format; undefined for a dataset built in memory. */
  readonly from: string | undefined;
  /** The format that was written, such as the netCDF variant that was chosen. */
  readonly to: string;
  readonly entries: readonly ReportEntry[];
}
