import { type Limits, open } from "@sciconv/convert";
import { externalFilesIn } from "@sciconv/model/node";
import { type HttpFlags, httpOptions } from "../http-flags.ts";
import { describeDataset } from "../info/json.ts";
import { treeOf } from "../info/tree.ts";
import { inputNamed } from "../standard-streams.ts";
import { printable, sayEntry, toJson, writeOut } from "../terminal.ts";

export interface InfoFlags extends HttpFlags {
  readonly json?: boolean;
  readonly all?: boolean;
  readonly external?: string;
  readonly limit?: Limits;
}

export async function runInfo(file: string, flags: InfoFlags, signal: AbortSignal): Promise<void> {
  const dataset = await open(inputNamed(file), {
    http: await httpOptions(flags),
    signal,
    limits: flags.limit,
    openExternal: await externalFilesIn(flags.external),
  });
  await dataset.close();
  if (flags.json) return writeOut(toJson(describeDataset(dataset)));
  await writeOut(
    `${treeOf(dataset, flags.all === true)
      .map(printable)
      .join("\n")}\n`,
  );
  for (const warning of dataset.warnings) sayEntry("warning", warning);
}
