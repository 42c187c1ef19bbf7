// Takes jobs from a queue, and performs them in worker processes.
import { once } from "node:events";
import { hostname } from "node:os";
import {
  checkOwnOptions,
  fail,
  failure,
  type Outcome,
  ProcessPool,
  parseTask,
} from "@sciconv/batch/internal";
import { rejectUnknownOptions, UsageError } from "@sciconv/model/internal";
import type { Job } from "bullmq";
import { PASSING_CODES, toReason } from "./job.ts";
import type { WorkerOptions } from "./options.ts";
import { briefly, loadBullMq, Redis } from "./redis.ts";
import { pathOutside, realRoots } from "./roots.ts";

/** A bad file ends only a child process, so a stall is mostly a machine's fault and not the job's. */
const MAX_STALLS = 5;
const OPTIONS = ["queue", "queueName", "onNotice", "roots", "jobs", "stallTimeout", "signal"];

async function outcomeOf(data: unknown, roots: readonly string[], pool: ProcessPool): Promise<Outcome> {
  try {
    const task = parseTask(data);
    const outside = pathOutside(task, roots);
    if (outside === undefined) return await pool.run(task);
    return fail(
      "refused",
      `${outside}: it is not under a root of the worker on ${hostname()}. Give that worker a --root for it.`,
    );
  } catch (error) {
    return failure(error);
  }
}

/** `command` is that of the pool's processes. */
export async function work(options: WorkerOptions, command: readonly string[]): Promise<void> {
  rejectUnknownOptions(options, OPTIONS, "worker");
  const { jobs, stallTimeout = 30, signal, onNotice } = options;
  checkOwnOptions({ jobs, signal });
  if (!(stallTimeout >= 1 && stallTimeout <= 86_400))
    throw new UsageError("the stall time-out must be from 1 to 86400 seconds");
  const [redis, roots] = [new Redis(options), await realRoots(options.roots)];
  const { Worker, UnrecoverableError } = await loadBullMq();
  const pool = new ProcessPool(command, jobs);
  const running = new Set<Promise<Outcome>>();
  const take = async ({ data }: Job<unknown>): Promise<Outcome> => {
    const pending = outcomeOf(data, roots, pool);
    running.add(pending);
    const outcome = await pending;
    running.delete(pending);
    if (outcome.status !== "failed") return outcome;
    onNotice?.(`failed: ${outcome.message}`);
    throw new (PASSING_CODES.includes(outcome.code) ? Error : UnrecoverableError)(toReason(outcome));
  };
  const stallMs = Math.round(1000 * stallTimeout);
  const worker = new Worker(redis.queueName, take, {
    connection: redis.connection,
    concurrency: pool.size,
    lockDuration: stallMs,
    stalledInterval: stallMs,
    maxStalledCount: MAX_STALLS,
    autorun: false,
  });
  await redis.connect([worker]);
  try {
    onNotice?.(`taking jobs from ${redis.name}, ${pool.size} at a time`);
    const stopped = signal?.aborted || (signal ? once(signal, "abort") : new Promise(() => {}));
    await Promise.race([stopped, worker.run()]).catch((error: unknown) => {
      throw redis.error(error);
    });
    // Closing waits for the jobs, and then for a Redis that may be gone.
    const closing = worker.close().catch(() => {});
    while (running.size > 0) await Promise.all(running);
    await briefly(closing);
  } finally {
    await pool.close();
    await redis.close([worker]);
  }
}
