// Watches over a worker, which a fault may hang or crash.
import { Worker } from "node:worker_threads";

export const TARGETS = ["fits", "netcdf", "hdf5", "mdv", "datamap", "residue"];

/** What one case may take. Time is that of the processor, so that a busy machine does not count. */
const MAX_SECONDS = 5;
const MAX_HEAP_MEGABYTES = 256;
const MAX_RESIDENT_BYTES = 1 << 30;

/** @typedef {{ index: number, fault: string, example?: import("./cases.js").Case }} Fault */
/** @typedef {{ outcomes: Record<string, number>, faults: Fault[], peakBytes: number }} Tally */

/** @returns {number} */
export function processorSeconds() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

/**
 * Runs cases until the end or until one takes the worker with it, and returns the next to run.
 * @param {{ target: string, seed: number, first: number, end: number }} range
 * @param {Tally} tally
 * @param {(fault: Fault) => void} record
 * @returns {Promise<number>}
 */
function runWorker(range, tally, record) {
  const current = new Int32Array(new SharedArrayBuffer(4)).fill(-1);
  const worker = new Worker(new URL("worker.js", import.meta.url), {
    workerData: { ...range, current },
    resourceLimits: { maxOldGenerationSizeMb: MAX_HEAP_MEGABYTES, maxYoungGenerationSizeMb: 96 },
  });
  /** @type {string | undefined} */
  let fatal;
  let [watched, since, finished] = [-1, processorSeconds(), -1];
  const watch = setInterval(() => {
    const [index, resident] = [Atomics.load(current, 0), process.memoryUsage.rss()];
    if (index !== watched || index < 0) [watched, since] = [index, processorSeconds()];
    tally.peakBytes = Math.max(tally.peakBytes, resident);
    if (processorSeconds() - since > MAX_SECONDS) fatal ??= `it takes over ${MAX_SECONDS} seconds`;
    if (resident > MAX_RESIDENT_BYTES) fatal ??= `it takes over ${MAX_RESIDENT_BYTES} bytes`;
    if (fatal) worker.terminate();
  }, 100);
  worker.on("message", (message) => {
    finished = message.index;
    if (message.fault) record(message);
    else tally.outcomes[message.outcome] = (tally.outcomes[message.outcome] ?? 0) + 1;
  });
  worker.on("error", (error) => {
    fatal ??= error.stack;
  });
  return new Promise((resolve, reject) => {
    worker.on("exit", () => {
      clearInterval(watch);
      const index = Atomics.load(current, 0);
      if (index < 0) return reject(new Error(`the fuzzer did not start: ${fatal}`));
      if (fatal || finished < index) record({ index, fault: fatal ?? "it waits for ever" });
      return resolve(index + 1);
    });
  });
}

/**
 * @param {string} target
 * @param {{ cases: number, seed?: number, first?: number, onFault?: (fault: Fault) => void }} options
 * @returns {Promise<Tally>}
 */
export async function fuzz(target, { cases, seed = 1, first = 0, onFault }) {
  /** @type {Tally} */
  const tally = { outcomes: {}, faults: [], peakBytes: 0 };
  /** @param {Fault} fault @returns {void} */
  const record = (fault) => {
    tally.faults.push(fault);
    onFault?.(fault);
  };
  for (let next = first, end = first + cases; next < end; )
    next = await runWorker({ target, seed, first: next, end }, tally, record);
  return tally;
}
