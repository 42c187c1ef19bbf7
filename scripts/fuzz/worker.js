// Runs a range of cases, and says which it is at, so that one that never ends can be told.
import { parentPort, workerData } from "node:worker_threads";
import { makeCase, mendChecksums, runCase, seedsFor } from "./cases.js";
import { Random } from "./random.js";

/** @type {{ target: string, seed: number, first: number, end: number, current: Int32Array }} */
const { target, seed, first, end, current } = workerData;
const seeds = await seedsFor(target);
mendChecksums();
for (let index = first; index < end; index++) {
  const example = makeCase(target, seeds, new Random(seed, index));
  Atomics.store(current, 0, index);
  try {
    parentPort?.postMessage({ index, outcome: await runCase(example) });
  } catch (error) {
    parentPort?.postMessage({ index, example, fault: error instanceof Error ? error.stack : String(error) });
  }
  // Node frees some things only between events.
  if (index % 16 === 0) await new Promise(setImmediate);
}
