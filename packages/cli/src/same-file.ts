// The files that only the command knows to be in use: its standard streams, and the report.
import { fstatSync, realpathSync, type Stats, statSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { IoError, UsageError } from "@sciconv/convert";
import { STANDARD_STREAM } from "./standard-streams.ts";

const [STANDARD_INPUT, STANDARD_OUTPUT] = [0, 1];

function statusOf(name: string, stream: number): Stats | undefined {
  try {
    return name === STANDARD_STREAM ? fstatSync(stream) : statSync(name);
  } catch {
    return undefined;
  }
}

function isSame(one: Stats | undefined, other: Stats | undefined): boolean {
  return one?.isFile() === true && one.dev === other?.dev && one.ino === other.ino;
}

/** For a file that need not exist yet. */
function realName(name: string): string {
  try {
    return join(realpathSync(dirname(name)), basename(name));
  } catch {
    return resolve(name);
  }
}

export function refuseSameFiles(input: string, output: string, report: string | undefined): void {
  const source = statusOf(input, STANDARD_INPUT);
  const [target, log] = [output, report].map((name) =>
    name === undefined ? name : statusOf(name, STANDARD_OUTPUT),
  );
  if (report !== undefined && (realName(report) === realName(output) || isSame(target, log)))
    throw new UsageError("the report and the output cannot be the same file", { file: report });
  const clash = isSame(source, target) ? output : isSame(source, log) ? report : undefined;
  if (clash === undefined) return;
  const file = clash === STANDARD_STREAM ? "(standard output)" : clash;
  throw new IoError("the output is the input file", { file, hint: "Choose another name." });
}
