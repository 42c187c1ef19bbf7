import { type Command, Option } from "commander";
import { addPattern, addSlice } from "../../arguments.ts";
import { addInputFlags, INPUT } from "../../input-flags.ts";
import { whenUsed } from "../../when-used.ts";
import type { DumpFlags } from "./dump.ts";

const EXAMPLES = `
Values are physical ones: unpacked, with what is missing as -- in text, empty in CSV and null in JSON.
Text follows TDISP and shows times as dates. CSV and JSON never round. "-" is standard input.

Examples:
  sciconv dump events.fits | head                        the first rows
  sciconv dump events.fits EVENTS --format csv           a table, for pandas or a spreadsheet
  sciconv dump events.fits --select TIME --slice row=-5: the end of one column
  sciconv dump air.nc air --slice time=0                 a line for each value, with its coordinates
  sciconv dump air.nc air --format json --raw            nested arrays of the stored numbers`;

export function defineDump(program: Command, signal: AbortSignal): void {
  const command = program
    .command("dump")
    .description("print values as text, CSV or JSON")
    .argument("<file>", INPUT)
    .argument("[path]", "a variable, table, column or group (default: the whole file)");
  whenUsed(command, () => {
    command
      .addOption(
        new Option("--format <format>", "how to print them").choices(["text", "csv", "json"]).default("text"),
      )
      .option("--raw", "stored values: no unpacking, missing values, dates, labels of enums or TDISP")
      .option("--select <glob>", "print only the matching columns or variables; may be repeated", addPattern)
      .option("--slice <dim=start:stop[:step]>", "print only part of a dimension; may be repeated", addSlice)
      .addHelpText("after", EXAMPLES)
      .action(async (file: string, path: string | undefined, flags: DumpFlags) =>
        (await import("./dump.ts")).runDump(file, path, flags, signal),
      );
    addInputFlags(command);
  });
}
