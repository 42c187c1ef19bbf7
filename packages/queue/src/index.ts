// The public interface of `sciconv/queue`. What is listed here is kept for good.
export type { QueueBatchOptions, WorkerOptions } from "./options.ts";
export { runWorker } from "./run-worker.ts";
export { batchOnQueue } from "./submit.ts";
