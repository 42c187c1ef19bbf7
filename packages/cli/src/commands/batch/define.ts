// The flags of `batch` and `worker`. Their code is loaded only when one of them is run.
import type { BatchOptions } from "@sciconv/batch";
import { type Command, InvalidArgumentError } from "commander";
import { addPattern, toNumber } from "../../arguments.ts";
import { whenUsed } from "../../when-used.ts";
import type { BatchFlags } from "./batch.ts";
import type { WorkerFlags } from "./worker.ts";

/** The hidden command that a worker process runs. */
const SERVE = "batch-process";

const JOBS = ["--jobs <count>", "files at a time (default: the number of cores)", toNumber] as const;
const QUEUE_NAME = ["--queue-name <name>", "keeps apart sets of workers that share a Redis"] as const;

/** The flags of `convert` that have no meaning here, or another. */
const NOT_SHARED = ["--to", "--force", "--report"];

const BATCH_EXAMPLES = `
The output folder mirrors the input folder. A rerun converts only what is missing or out of date.
Each file gets a line in .sciconv/log.jsonl in the output folder.

Examples:
  sciconv batch raw converted --to cdf5
  sciconv batch raw converted --to netcdf4 --compress deflate --include '*.fits' --exclude calibration
  sciconv batch raw converted --to cdf5 --shard "$SLURM_ARRAY_TASK_ID/16"
  sciconv batch /data/raw /data/converted --to cdf5 --queue redis://head

Exit status: 0 no file failed, 1 a file failed or outputs would collide, 2 wrong usage.`;

const WORKER_EXAMPLES = `
It must see the files under the same paths as "sciconv batch --queue" does. SIGTERM or Ctrl-C ends it once the
files that it has begun are done. Redis's password may be in SCICONV_REDIS_PASSWORD.

Examples:
  sciconv worker --queue redis://head --root /data`;

function toShard(text: string): BatchOptions["shard"] {
  const [, index, count] = (/^\s*(\d+)\s*\/\s*(\d+)\s*$/.exec(text) ?? []).map(Number);
  if (!(count >= 1 && index <= count))
    throw new InvalidArgumentError("Expected I/N, such as 3/8, where I runs from 0 to N-1 or from 1 to N.");
  return { index, count };
}

/** How Node starts a worker process. */
const processCommand = (): string[] => [process.argv[1], SERVE];

/** It also takes the flags of `convert`. */
function completeBatch(batch: Command, signal: AbortSignal): void {
  batch
    .requiredOption("--to <format>", "fits, cdf1, cdf2, cdf5, netcdf4, hdf5, mdv or datamap")
    .option("--include <glob>", "only the matching files or folders; may be repeated", addPattern)
    .option("--exclude <glob>", "not the matching files or folders; may be repeated", addPattern)
    .option("--extension <.ext>", "of the outputs, such as .nc4 or .fits.gz")
    .option("--keep-extension", "name the output of a.fits a.fits.nc, not a.nc")
    .option("--follow-links", "also follow links to folders, and links that leave the input folder")
    .option("--force", "convert everything again, and replace outputs that no batch wrote")
    .option(...JOBS)
    .option("--shard <i/n>", "do only this one of n parts", toShard)
    .option("--file-timeout <seconds>", "give a file up after this long", toNumber)
    .option("--log <file>", "add the JSON Lines log to this file, or - for standard output")
    .option("--queue <url>", "have workers do it, through the Redis at redis://HOST[:PORT]")
    .option(...QUEUE_NAME)
    .addHelpText("after", BATCH_EXAMPLES)
    .action(async (input: string, output: string, flags: BatchFlags) =>
      (await import("./batch.ts")).runBatch(input, output, flags, processCommand(), signal),
    );
  const convert = batch.parent?.commands.find((command) => command.name() === "convert");
  for (const option of convert?.options ?? [])
    if (!NOT_SHARED.includes(option.long ?? "")) batch.addOption(option);
}

function completeWorker(worker: Command, signal: AbortSignal): void {
  worker
    .requiredOption("--queue <url>", "the Redis at redis://HOST[:PORT]")
    .requiredOption("--root <folder>", "touch only paths under this folder; may be repeated", addPattern)
    .option(...QUEUE_NAME)
    .option(...JOBS)
    .option(
      "--stall-timeout <seconds>",
      "if it is silent this long, others take its jobs (default: 30)",
      toNumber,
    )
    .addHelpText("after", WORKER_EXAMPLES)
    .action(async (flags: WorkerFlags) =>
      (await import("./worker.ts")).runWorker(flags, processCommand(), signal),
    );
}

export function defineBatch(program: Command, signal: AbortSignal): void {
  const batch = program
    .command("batch")
    .description("convert a tree of files, on all cores or on many machines")
    .argument("<input-dir>", "the folder to walk")
    .argument("<output-dir>", "the folder to mirror it in");
  whenUsed(batch, () => completeBatch(batch, signal));
  const worker = program
    .command("worker")
    .description("convert the files of batches that are sent to a queue");
  whenUsed(worker, () => completeWorker(worker, signal));
  program
    .command(SERVE, { hidden: true })
    .action(async () => (await import("@sciconv/batch/internal")).serveTasks());
}
