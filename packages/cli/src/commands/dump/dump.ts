import { WarningLog } from "@sciconv/model/internal";
import { type DumpOptions, dump } from "@sciconv/view/dump";
import { type InputFlags, openInput } from "../../open-input.ts";
import { sayWarnings, writeOut } from "../../terminal.ts";

export interface DumpFlags extends InputFlags, Pick<DumpOptions, "format" | "raw" | "select" | "slice"> {}

export async function runDump(
  file: string,
  path: string | undefined,
  flags: DumpFlags,
  signal: AbortSignal,
): Promise<void> {
  const { format, raw, select, slice } = flags;
  const dataset = await openInput(file, flags, signal);
  const log = new WarningLog();
  const onWarning: DumpOptions["onWarning"] = (warning) => log.add(warning.path, warning.message);
  try {
    // Each write is awaited, so a slow reader holds back the reading too.
    for await (const text of dump(dataset, { path, format, raw, select, slice, signal, onWarning }))
      await writeOut(text);
  } finally {
    await dataset.close();
  }
  sayWarnings(log.entries);
}
