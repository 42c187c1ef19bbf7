// How an outcome travels through BullMQ. A job's data is a Task. Stored: later releases must read both.
import { fail, type Outcome } from "@sciconv/batch/internal";
import type { JobsOptions } from "bullmq";
import * as z from "zod/mini";

const DAY_SECONDS = 86_400;

export const JOB_NAME = "convert";

/** The submitter removes a job once it has seen its end. The ages are for one that has died. */
export const JOB_OPTIONS: JobsOptions = {
  attempts: 3,
  backoff: { type: "exponential", delay: 1000 },
  removeOnComplete: { age: DAY_SECONDS },
  removeOnFail: { age: DAY_SECONDS },
};

/** Failures that may not happen again, or not on another machine. */
export const PASSING_CODES: readonly string[] = ["io", "crash"];

const entry = z.object({
  kind: z.enum(["changed", "lost", "warning"]),
  path: z.string(),
  message: z.string(),
});

const result = z.union([
  z.object({ status: z.literal("converted"), entries: z.array(entry) }),
  z.object({ status: z.literal("skipped"), code: z.string(), message: z.string() }),
]);

export function fromResult(value: unknown): Outcome {
  return result.safeParse(value).data ?? fail("queue", "a worker gave a result that is not one of sciconv's");
}

export function toReason({ code, message }: { code: string; message: string }): string {
  return `[${code}] ${message}`;
}

/** BullMQ has reasons of its own, such as for a job that stalled too often. */
export function fromReason(reason: string): Outcome {
  const [, code = "queue", message = reason] = /^\[([\w-]+)\] (.*)$/s.exec(reason) ?? [];
  return fail(code, message);
}
