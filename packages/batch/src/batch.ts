import { conduct } from "./conduct.ts";
import type { BatchOptions, BatchSummary } from "./options.ts";
import { ownWorkerCommand } from "./run/own-worker.ts";
import { ProcessPool } from "./run/pool.ts";

/**
 * Converts the files below `input` whose outputs below `output` are missing or out of date, in worker processes.
 * A file that fails is counted and logged; it is not thrown.
 */
export function batch(
  input: string | URL,
  output: string | URL,
  options: BatchOptions,
): Promise<BatchSummary> {
  return conduct(input, output, options, () => new ProcessPool(ownWorkerCommand(), options.jobs));
}
