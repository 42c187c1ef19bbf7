// Worker processes, not threads: a file that crashes one, or takes all its memory, then fails alone.
import { type ChildProcess, spawn } from "node:child_process";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import type { Task } from "../stored/task.ts";
import { fail, type Outcome } from "./outcome.ts";
import type { Reply } from "./serve.ts";

/** Whatever has tasks performed. */
export interface Runner {
  /** How many tasks it should be given at a time. */
  readonly capacity: number;
  run(task: Task): Promise<Outcome>;
  /** Gives up the tasks that are left. */
  close(): Promise<void>;
}

/** How long a process may take to remove its temporary files. */
const GRACE_MS = 5000;
const OUT_OF_MEMORY = "ran out of memory. Give Node more with NODE_OPTIONS=--max-old-space-size=MEGABYTES.";

class WorkerProcess {
  readonly #child: ChildProcess;
  /** Says how it ended. */
  readonly ended: Promise<string>;
  isUsable = true;
  #answer: ((outcome: Outcome) => void) | undefined;

  constructor(command: readonly string[]) {
    const heap = process.execArgv.filter((flag) => /^--max[-_]old[-_]space[-_]size=/.test(flag));
    const child = spawn(process.execPath, [...heap, ...command], {
      stdio: ["ignore", "ignore", "pipe", "ipc"],
    });
    this.#child = child;
    let said = "";
    child.stderr?.on("data", (text) => {
      said = (said + text).slice(-1 << 14);
    });
    child.on("message", ({ outcome, spent }: Reply) => {
      if (spent) this.stop();
      this.#answer?.(outcome);
    });
    const ending = (status: number | null, signal: string | null): string => {
      if (/heap out of memory/.test(said)) return OUT_OF_MEMORY;
      if (signal === "SIGKILL") return "was killed (SIGKILL), perhaps for want of memory";
      const [error = ""] = /^\w*Error\b.*/m.exec(said) ?? [];
      return `ended with ${signal ?? `status ${status}`}${error && `: ${error}`}`;
    };
    this.ended = new Promise((resolve) => {
      child.on("error", ({ message }) => resolve(`could not be run: ${message}`));
      // "close" does not come after disconnect().
      child.once("exit", (status, signal) => {
        this.isUsable = false;
        const finish = (): void => resolve(ending(status, signal));
        if (child.stderr?.closed === false) child.stderr.once("close", finish);
        else finish();
      });
    });
    this.ended.then((how) => {
      this.isUsable = false;
      this.#answer?.(fail("crash", `its worker process ${how}`));
    });
  }

  async run(task: Task): Promise<Outcome> {
    let late = false;
    const giveUp = (): void => {
      late = true;
      this.isUsable = false;
      this.#child.kill("SIGKILL");
    };
    const timer = task.timeout === undefined ? undefined : setTimeout(giveUp, 1000 * task.timeout);
    const outcome = await new Promise<Outcome>((resolve) => {
      this.#answer = resolve;
      this.#child.send?.(task, () => {});
    });
    clearTimeout(timer);
    if (outcome.status !== "failed" || outcome.code !== "crash") return outcome;
    const file = join(task.inputRoot, task.input);
    return late
      ? fail("timeout", `${file}: it was not done in ${task.timeout} s`)
      : fail("crash", `${file}: ${outcome.message}`);
  }

  stop(): Promise<unknown> {
    this.isUsable = false;
    if (this.#child.connected) this.#child.disconnect();
    const timer = setTimeout(() => this.#child.kill("SIGKILL"), GRACE_MS);
    return this.ended.then(() => clearTimeout(timer));
  }
}

/** Starts processes only as tasks come, so a run with nothing to do starts none. */
export class ProcessPool implements Runner {
  readonly size: number;
  readonly capacity: number;
  readonly #command: readonly string[];
  readonly #all = new Set<WorkerProcess>();
  readonly #idle: WorkerProcess[] = [];
  readonly #waiting: (() => void)[] = [];
  #busy = 0;
  #closed = false;

  /** `command` is the arguments with which Node calls `serveTasks`. */
  constructor(command: readonly string[], size: number = availableParallelism()) {
    this.#command = command;
    this.size = size;
    // More than can run, so that the next files have been looked at when a process comes free.
    this.capacity = size + 16;
  }

  async run(task: Task): Promise<Outcome> {
    if (this.#busy < this.size) this.#busy++;
    else await new Promise<void>((resolve) => this.#waiting.push(resolve));
    try {
      if (this.#closed) return fail("crash", "the workers were stopped");
      const worker = this.#take();
      const outcome = await worker.run(task);
      this.#idle.push(worker);
      return outcome;
    } finally {
      const next = this.#waiting.shift();
      if (next) next();
      else this.#busy--;
    }
  }

  #take(): WorkerProcess {
    for (let idle = this.#idle.pop(); idle; idle = this.#idle.pop()) if (idle.isUsable) return idle;
    const worker = new WorkerProcess(this.#command);
    this.#all.add(worker);
    worker.ended.then(() => this.#all.delete(worker));
    return worker;
  }

  async close(): Promise<void> {
    this.#closed = true;
    await Promise.all([...this.#all].map((worker) => worker.stop()));
  }
}
