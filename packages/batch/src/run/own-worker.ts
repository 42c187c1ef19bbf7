import { fileURLToPath } from "node:url";

/** How the library starts a worker process. The published bundles have that file beside them too. */
export function ownWorkerCommand(): string[] {
  return [fileURLToPath(new URL("./batch-worker.js", import.meta.url))];
}
