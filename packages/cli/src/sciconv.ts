#!/usr/bin/env node
import { availableParallelism } from "node:os";
import { loadCommand } from "./compiled.ts";
import { tuneFor } from "./tuning.ts";

// Node's four threads would take turns with the main one on a small machine, and leave a large one idle.
process.env.UV_THREADPOOL_SIZE ??= String(Math.min(8, Math.max(2, availableParallelism())));
// Once all is done, taking the heap apart would only cost time.
process.once("beforeExit", () => process.exit());
const args = process.argv.slice(2);
const { main } = loadCommand(__dirname, args.includes("--debug"));
tuneFor(args);
main(args);
