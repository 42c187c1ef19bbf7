import { find, isWithin } from "@sciconv/view/info";
import { describeDataset, describeObject } from "../info/json.ts";
import { treeOf } from "../info/tree.ts";
import { type InputFlags, openInput } from "../open-input.ts";
import { printable, sayWarnings, toJson, writeOut } from "../terminal.ts";

export interface InfoFlags extends InputFlags {
  readonly json?: boolean;
  readonly all?: boolean;
}

export async function runInfo(
  file: string,
  path: string | undefined,
  flags: InfoFlags,
  signal: AbortSignal,
): Promise<void> {
  const dataset = await openInput(file, flags, signal);
  await dataset.close();
  const within = (path ?? "").replace(/^\/?/, "/");
  if (flags.json)
    return writeOut(
      toJson(within === "/" ? describeDataset(dataset) : describeObject(find(dataset, path ?? ""))),
    );
  await writeOut(
    `${treeOf(dataset, path, flags.all === true)
      .map(printable)
      .join("\n")}\n`,
  );
  sayWarnings(
    dataset.warnings.filter((warning) => warning.path === "/" || isWithin(warning.path, within)),
    flags.all,
  );
}
