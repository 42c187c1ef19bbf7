// The public interface of `sciconv/batch`. What is listed here is kept for good.
export { batch } from "./batch.ts";
export type { BatchOptions, BatchResult, BatchSummary } from "./options.ts";
