import { ownWorkerCommand } from "@sciconv/batch/own-worker";
import type { WorkerOptions } from "./options.ts";
import { work } from "./work.ts";

/** Converts the files of a queue's batches, until its `signal` is aborted. */
export function runWorker(options: WorkerOptions): Promise<void> {
  return work(options, ownWorkerCommand());
}
