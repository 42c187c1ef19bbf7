import { type Comparison, type DiffOptions, diff, UsageError } from "@sciconv/convert";
import { withoutSecrets } from "@sciconv/model/internal";
import { externalFilesIn } from "@sciconv/model/node";
import { type HttpFlags, httpOptions } from "../http-flags.ts";
import { inputNamed, STANDARD_STREAM } from "../standard-streams.ts";
import { plural, printable, printVerdict, sayEntry, toJson } from "../terminal.ts";

export interface DiffFlags
  extends HttpFlags,
    Omit<DiffOptions, "http" | "signal" | "openExternal" | "limits"> {
  readonly limit?: DiffOptions["limits"];
  readonly json?: boolean;
  readonly external?: string;
}

const MAX_WARNINGS = 10;

function linesOf({ total, differences }: Comparison): string[] {
  const lines = differences.flatMap(({ path, message, first = [] }) => [
    `${path === "/" ? "" : `${path}: `}${message}`,
    ...first.map(({ index, part, a, b }) => `  [${index.join(", ")}]${part}: ${a} in A, ${b} in B`),
  ]);
  const hidden = total - differences.length;
  if (hidden === 0) return lines;
  if (lines.length === 0) return [plural(hidden, "difference")];
  return [...lines, `... and ${plural(hidden, "more difference")} (--first lists more)`];
}

export async function runDiff(a: string, b: string, flags: DiffFlags, signal: AbortSignal): Promise<void> {
  if (a === STANDARD_STREAM && b === STANDARD_STREAM)
    throw new UsageError("standard input can be read only once");
  const { json, external, limit: limits, header, retries, timeout, ...options } = flags;
  const openExternal = await externalFilesIn(external);
  const http = await httpOptions(flags);
  const comparison = await diff(inputNamed(a), inputNamed(b), {
    ...options,
    limits,
    http,
    signal,
    openExternal,
  });
  if (!json)
    for (const warning of comparison.warnings.slice(0, MAX_WARNINGS))
      sayEntry(`warning: ${withoutSecrets({ a, b }[warning.input])}`, warning);
  await printVerdict(
    json
      ? toJson(comparison)
      : linesOf(comparison)
          .map((line) => `${printable(line)}\n`)
          .join(""),
  );
  process.exitCode = comparison.equal ? 0 : 1;
}
