import { type ConvertOptions, convert, type FormatName, type Limits, type Report } from "@sciconv/convert";
import { encodeUtf8, withOutput } from "@sciconv/model/internal";
import { externalFilesIn } from "@sciconv/model/node";
import { type HttpFlags, httpOptions } from "../http-flags.ts";
import { withProgressBar } from "../progress.ts";
import { refuseSameFiles } from "../same-file.ts";
import { inputNamed, outputNamed, STANDARD_STREAM } from "../standard-streams.ts";
import { plural, say, sayEntry, toJson, writeOut } from "../terminal.ts";

export interface ConvertFlags extends HttpFlags, Pick<ConvertOptions, "select" | "slice" | "coordinates"> {
  readonly to?: string;
  readonly force?: boolean;
  readonly strict?: boolean;
  readonly lossy?: boolean;
  readonly salvage?: boolean;
  readonly residue: boolean;
  readonly report?: string;
  readonly compress?: string;
  readonly quantize?: number;
  readonly tile?: number[];
  readonly checksum?: boolean;
  readonly external?: string;
  readonly limit?: Limits;
}

const MAX_LINES = 10;

function summarise({ entries }: Report): void {
  const notable = [
    ...entries.filter(({ kind }) => kind === "lost"),
    ...entries.filter(({ kind }) => kind === "warning"),
  ];
  for (const entry of notable.slice(0, MAX_LINES)) sayEntry(entry.kind, entry);
  const rest = notable.slice(MAX_LINES);
  const lost = rest.filter(({ kind }) => kind === "lost").length;
  if (rest.length > 0)
    say(`... and ${plural(rest.length, "more line")} (${lost} of losses); --report FILE lists everything`);
}

/** The flags that say how to convert, as options. */
export function conversionOptions(flags: ConvertFlags): ConvertOptions {
  const { report, external, header, retries, timeout, to, compress, limit: limits, ...switches } = flags;
  return {
    ...switches,
    to: to?.toLowerCase() as FormatName | undefined,
    compress: compress?.toLowerCase() as ConvertOptions["compress"],
    limits,
  };
}

export async function runConvert(
  input: string,
  output: string,
  flags: ConvertFlags,
  signal: AbortSignal,
): Promise<void> {
  const { report: reportFile, external } = flags;
  const [openExternal, http] = [await externalFilesIn(external), await httpOptions(flags)];
  refuseSameFiles(input, output, reportFile);
  const run = async (): Promise<Report> => {
    const target = outputNamed(output);
    const report = await withProgressBar((onProgress) =>
      convert(inputNamed(input), target, {
        ...conversionOptions(flags),
        signal,
        onProgress,
        openExternal,
        http,
      }),
    );
    summarise(report);
    return report;
  };
  if (reportFile === undefined) await run();
  else if (reportFile === STANDARD_STREAM) await writeOut(toJson(await run()));
  else {
    // Opened first, so that a report that cannot be written stops the conversion before it starts.
    await withOutput(reportFile, { force: flags.force, inputs: [input] }, async (sink) =>
      sink.write(0, encodeUtf8(toJson(await run()))),
    );
  }
}
