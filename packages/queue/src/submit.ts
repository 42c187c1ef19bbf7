// Has a batch's tasks performed by the workers of a queue.
import { randomUUID } from "node:crypto";
import type { BatchSummary } from "@sciconv/batch";
import { conduct, type Outcome, type Runner, type Task } from "@sciconv/batch/internal";
import { UsageError } from "@sciconv/model/internal";
import type { Queue, QueueEvents } from "bullmq";
import { fromReason, fromResult, JOB_NAME, JOB_OPTIONS } from "./job.ts";
import type { QueueBatchOptions, QueueOptions } from "./options.ts";
import { briefly, loadBullMq, Redis } from "./redis.ts";

/** Jobs in Redis at a time, however large the archive. */
const WINDOW = 2000;
/** Events can be missed, so the jobs are also looked at this often. */
const REVIEW_MS = 5000;

interface Pending {
  readonly task: Task;
  /** When Redis took it. */
  added: number;
  resolve(outcome: Outcome): void;
  reject(error: unknown): void;
}

class QueueRunner implements Runner {
  readonly capacity = WINDOW;
  readonly #redis: Redis;
  readonly #queue: Queue;
  readonly #events: QueueEvents;
  readonly #onNotice: QueueOptions["onNotice"];
  readonly #pending = new Map<string, Pending>();
  readonly #removals = new Set<Promise<unknown>>();
  #timer: NodeJS.Timeout | undefined;
  #hadWorkers = true;
  #isClosed = false;

  constructor(redis: Redis, queue: Queue, events: QueueEvents, onNotice: QueueOptions["onNotice"]) {
    this.#redis = redis;
    this.#queue = queue;
    this.#events = events;
    this.#onNotice = onNotice;
    events.on("completed", ({ jobId, returnvalue }) => this.#settle(jobId, fromResult(returnvalue)));
    events.on("failed", ({ jobId, failedReason }) => this.#settle(jobId, fromReason(failedReason)));
    this.#reviewLater();
  }

  run(task: Task): Promise<Outcome> {
    return new Promise((resolve, reject) => {
      if (this.#isClosed) return reject(new UsageError("the queue is closed"));
      const [id, pending] = [randomUUID(), { task, added: Infinity, resolve, reject }];
      this.#pending.set(id, pending);
      this.#add(id, pending);
    });
  }

  async #add(jobId: string, pending: Pending): Promise<void> {
    try {
      await this.#queue.add(JOB_NAME, pending.task, { ...JOB_OPTIONS, jobId });
      pending.added = Date.now();
    } catch (error) {
      pending.reject(this.#redis.error(error));
    }
  }

  #remove(id: string): void {
    // BullMQ keeps a job that a worker has begun.
    const removal = this.#queue.remove(id).catch(() => {});
    this.#removals.add(removal);
    removal.then(() => this.#removals.delete(removal));
  }

  #settle(id: string, outcome: Outcome): void {
    const pending = this.#pending.get(id);
    if (!pending) return;
    this.#pending.delete(id);
    this.#remove(id);
    pending.resolve(outcome);
  }

  #reviewLater(): void {
    const again = (): void => this.#reviewLater();
    if (!this.#isClosed) this.#timer = setTimeout(() => this.#review().then(again, again), REVIEW_MS);
  }

  async #review(): Promise<void> {
    const overdue = [...this.#pending].filter(([, { added }]) => Date.now() - added > REVIEW_MS / 2);
    if (overdue.length === 0) return;
    const look = async ([id, pending]: [string, Pending]): Promise<void> => {
      const job = await this.#queue.getJob(id);
      if (!this.#pending.has(id)) return;
      // Redis has been restarted without its data.
      if (!job) await this.#add(id, pending);
      else if (job.finishedOn)
        this.#settle(id, job.returnvalue ? fromResult(job.returnvalue) : fromReason(job.failedReason ?? ""));
    };
    await Promise.all(overdue.map(look));
    const hasWorkers = (await this.#queue.getWorkersCount()) > 0;
    if (this.#hadWorkers && !hasWorkers)
      this.#onNotice?.(`waiting for a worker: start "sciconv worker" on the queue ${this.#redis.queueName}`);
    this.#hadWorkers = hasWorkers;
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    clearTimeout(this.#timer);
    for (const id of this.#pending.keys()) this.#remove(id);
    this.#pending.clear();
    await briefly(Promise.all(this.#removals));
    await this.#redis.close([this.#events, this.#queue]);
  }
}

/** Like `batch`, but the files are converted by the workers of a queue, which must see them under the same paths. */
export async function batchOnQueue(
  input: string | URL,
  output: string | URL,
  options: QueueBatchOptions,
): Promise<BatchSummary> {
  const { queue: address, queueName, onNotice, ...rest } = options;
  if ("jobs" in rest && rest.jobs !== undefined)
    throw new UsageError("with a queue, each worker has its own number of jobs", {
      hint: 'Give --jobs to "sciconv worker".',
    });
  const redis = new Redis({ queue: address, queueName, onNotice });
  return conduct(input, output, rest, async () => {
    const { Queue, QueueEvents } = await loadBullMq();
    const { connection } = redis;
    const queue = new Queue(redis.queueName, { connection });
    // From the start of the stream, or the first jobs could end before we listen.
    const events = new QueueEvents(redis.queueName, { connection, lastEventId: "0" });
    await redis.connect([queue, events]);
    return new QueueRunner(redis, queue, events, onNotice);
  });
}
