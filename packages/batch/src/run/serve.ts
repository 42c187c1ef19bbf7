// The inside of a worker process.
import { UsageError } from "@sciconv/model/internal";
import type { Task } from "../stored/task.ts";
import type { Outcome } from "./outcome.ts";
import { perform } from "./perform.ts";

export interface Reply {
  readonly outcome: Outcome;
  /** The process should not be given another task. */
  readonly spent: boolean;
}

/** WebAssembly never gives memory back. */
const MAX_RESIDENT_BYTES = 1 << 30;

/** Performs the tasks that the parent sends, one at a time, until the parent lets go or dies. */
export function serveTasks(): void {
  if (!process.send) throw new UsageError("only a batch can start this");
  const control = new AbortController();
  let current: Promise<void> | undefined;
  // A terminal or a scheduler signals the whole group, and the parent decides what that means.
  for (const name of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(name, () => {});
  process.on("message", (task: Task) => {
    current = perform(task, control.signal).then((outcome) => {
      const isBug = outcome.status === "failed" && outcome.code === "internal";
      const reply: Reply = { outcome, spent: isBug || process.memoryUsage.rss() > MAX_RESIDENT_BYTES };
      if (process.connected) process.send?.(reply, () => {});
    });
  });
  process.once("disconnect", async () => {
    control.abort();
    await current;
    process.exit();
  });
}
