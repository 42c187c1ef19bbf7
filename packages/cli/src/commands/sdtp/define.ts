// The arguments of `sciconv sdtp`. What the commands do is loaded only when one runs.
import { type Command, InvalidArgumentError } from "commander";
import { type addLimit, addPattern, toNumber } from "../../arguments.ts";
import { whenUsed } from "../../when-used.ts";

const EXAMPLES = `
Examples:
  sciconv sdtp serve --config provider.json
  sciconv sdtp stage --config provider.json --tag stream=prod events.fits
  sciconv sdtp pull https://provider.example/sdtp/v1 --cert me.pem --key me.key --ca ca.pem --out incoming --to cdf5

docs/sdtp.md goes from making certificates to a first converted file.`;

const PULL_STATUS = `
A file is acknowledged once it is verified and on the disk. With --to, NAME is also converted to NAME.nc,
NAME.fits and so on. Exit status with --once: 0 done, 1 a file was set aside or not converted, 2 wrong usage.`;

const CONFIG = ["--config <file>", "the provider's configuration, in JSON"] as const;
const LOG = ["--log <file>", "also append the log to this file, as lines of JSON"] as const;
const QUIET = ["--quiet", "print only warnings and errors"] as const;

function addTag(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const [, name, value] = /^([^=]+)=(.+)$/s.exec(text) ?? [];
  if (name === undefined) throw new InvalidArgumentError("Expected NAME=VALUE, such as stream=prod.");
  if (Object.hasOwn(earlier, name)) throw new InvalidArgumentError(`${name} has a value already.`);
  return { ...earlier, [name]: value };
}

function toObject(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    throw new InvalidArgumentError("Expected an object in JSON.");
  }
}

function connecting(command: Command): Command {
  return command
    .argument("<base-url>", "such as https://provider.example/sdtp/v1")
    .requiredOption("--cert <file>", "your certificate, in PEM")
    .requiredOption("--key <file>", "its private key")
    .option("--ca <file>", "the authority of the provider's certificate (default: the well-known ones)")
    .option("--passphrase-file <file>", "a file whose first line unlocks the key")
    .option("--tls-max <version>", "1.2, for a provider that renegotiates")
    .option("--timeout <seconds>", "how long the provider may stay silent (default: 300)", toNumber)
    .option("--retries <count>", "further tries after a failure (default: 3)", toNumber)
    .option("--retry-delay <seconds>", "the wait before the first, which then doubles (default: 1)", toNumber)
    .option("--busy-retries <count>", "further tries after a 429 (default: 10)", toNumber)
    .option(...LOG);
}

function listing(command: Command): Command {
  return connecting(command)
    .option("--tag <name=value>", "only files with this tag; may be repeated", addTag)
    .option("--maxfile <count>", "the most entries to ask for at a time", toNumber)
    .option("--startfileid <id>", "only files after this one", toNumber);
}

type LimitOption = readonly [flags: string, description: string, parse: typeof addLimit];

function addCommands(sdtp: Command, limit: LimitOption, signal: AbortSignal): void {
  const provider = () => import("./provider.ts");
  const subscriber = () => import("./subscriber.ts");

  sdtp
    .command("serve")
    .description("run a provider")
    .requiredOption(...CONFIG)
    .option(...LOG)
    .option(...QUIET)
    .action(async (flags) => (await provider()).runServe(flags, signal));

  sdtp
    .command("stage")
    .description("add files to a provider's queues, and print their ids")
    .argument("<file...>", "files, or folders of files")
    .requiredOption(...CONFIG)
    .option("--tag <name=value>", "a tag for the files; may be repeated", addTag)
    .option("--subscriber <name>", "only for this subscriber; may be repeated", addPattern)
    .option("--group", "mark the files as one group of related files")
    .option("--extra <json>", "the extra field of their entries", toObject)
    .option("--expiry-days <days>", "how long they stay queued (default: as configured)", toNumber)
    .option("--in-place", "serve them from where they are, without a copy")
    .action(async (files, flags) => (await provider()).runStage(files, flags, signal));

  sdtp
    .command("status")
    .description("show a provider's queues and registered certificates")
    .requiredOption(...CONFIG)
    .option("--json", "print them as JSON")
    .action(async (flags) => (await provider()).runStatus(flags));

  listing(sdtp.command("list"))
    .description("show the files that wait at a provider")
    .option("--json", "print the entries as JSON")
    .action(async (url, flags) => (await subscriber()).runList(url, flags, signal));

  listing(sdtp.command("pull"))
    .description("receive files from a provider")
    .requiredOption("--out <folder>", "where the files go")
    .option("--to <format>", "also convert each data file to this format")
    .option(...limit)
    .option("--once", "go through the queue once, instead of polling")
    .option("--parallel <count>", "downloads at once (default: 5)", toNumber)
    .option("--poll-short <seconds>", "the first wait between empty polls (default: 1)", toNumber)
    .option("--poll-medium <seconds>", "the second (default: 300)", toNumber)
    .option("--poll-long <seconds>", "the third (default: 3600)", toNumber)
    .option("--empty-polls <count>", "empty polls before the wait grows (default: 3)", toNumber)
    .option("--aside-wait <seconds>", "how long a failing file is set aside (default: 3600)", toNumber)
    .option("--group-wait <seconds>", "how long a group may be incomplete (default: 3600)", toNumber)
    .option("--no-groups", "take related files one by one")
    .option(...QUIET)
    .addHelpText("after", PULL_STATUS)
    .action(async (url, flags) => (await subscriber()).runPull(url, flags, signal));

  connecting(sdtp.command("register"))
    .description("present your certificate to a provider")
    .action(async (url, flags) => (await subscriber()).runRegister(url, flags, signal));
}

export function defineSdtp(program: Command, limit: LimitOption, signal: AbortSignal): void {
  const sdtp = program
    .command("sdtp")
    .description("deliver and receive files by NASA's Science Data Transfer Protocol")
    .addHelpText("after", EXAMPLES);
  whenUsed(sdtp, () => addCommands(sdtp, limit, signal));
}
