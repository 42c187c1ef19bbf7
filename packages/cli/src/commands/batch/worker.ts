import { work } from "@sciconv/queue/internal";
import { say } from "../../terminal.ts";

export interface WorkerFlags {
  readonly queue: string;
  readonly queueName?: string;
  readonly root: readonly string[];
  readonly jobs?: number;
  readonly stallTimeout?: number;
}

export function runWorker(
  { root, ...flags }: WorkerFlags,
  processCommand: readonly string[],
  signal: AbortSignal,
): Promise<void> {
  return work({ ...flags, roots: root, signal, onNotice: say }, processCommand);
}
