import type { BatchOptions } from "@sciconv/batch";

export interface QueueOptions {
  /** Such as `redis://:password@host:6379/0`, or `rediss://` for TLS. */
  readonly queue: string;
  /** Keeps apart sets of workers that share a Redis. Default: `sciconv`. */
  readonly queueName?: string;
  /** Is told what a person who waits should know, such as that Redis is out of reach. */
  readonly onNotice?: (message: string) => void;
}

/** The options of `batchOnQueue`. Each worker sets its own number of jobs. */
export interface QueueBatchOptions extends Omit<BatchOptions, "jobs">, QueueOptions {}

/** The options of `runWorker`. */
export interface WorkerOptions extends QueueOptions {
  /** It reads and writes only below these folders. */
  readonly roots: readonly string[];
  /** Files at a time. Default: the number of cores. */
  readonly jobs?: number;
  /** Seconds of silence after which its jobs go to another worker. Default: 30. */
  readonly stallTimeout?: number;
  /** Ends it, once the files that it has begun are done. */
  readonly signal?: AbortSignal;
}
