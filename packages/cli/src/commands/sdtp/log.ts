import { appendFileSync } from "node:fs";
import { appendFile } from "node:fs/promises";
import { attempt } from "@sciconv/model/node";
import type { LogEntry } from "@sciconv/sdtp";
import { printable, say } from "../../terminal.ts";

export interface LogFlags {
  readonly log?: string;
  readonly quiet?: boolean;
}

function toLine({ time, level, message, transaction }: LogEntry): string {
  const id = transaction && !message.includes(transaction) ? ` [transaction ${transaction}]` : "";
  return `${time} ${level === "info" ? "" : `${level}: `}${message}${id}`;
}

/** The file is opened for each line, so that it can be rotated. A log that fails must not stop the transfers. */
export async function openLog({ log: file, quiet }: LogFlags): Promise<(entry: LogEntry) => void> {
  if (file !== undefined) await attempt("write", file, appendFile(file, ""));
  process.stderr.on("error", () => {});
  let isFailing = false;
  return (entry) => {
    if (!quiet || entry.level !== "info") say(toLine(entry));
    if (file === undefined) return;
    try {
      appendFileSync(file, `${printable(JSON.stringify(entry))}\n`);
      isFailing = false;
    } catch (error) {
      if (!isFailing) say(`warning: cannot write the log: ${(error as Error).message}`);
      isFailing = true;
    }
  };
}
