import { once } from "node:events";
import { type StageOptions, serve, stage, status } from "@sciconv/sdtp";
import { plural, printable, say, toJson, writeOut } from "../../terminal.ts";
import { type LogFlags, openLog } from "./log.ts";

interface ConfigFlags {
  readonly config: string;
}

interface StageFlags extends ConfigFlags, Pick<StageOptions, "group" | "extra" | "expiryDays" | "inPlace"> {
  readonly tag?: StageOptions["tags"];
  readonly subscriber?: readonly string[];
}

function writeLines(lines: readonly string[]): Promise<void> {
  return writeOut(lines.map((line) => `${printable(line)}\n`).join(""));
}

export async function runServe(flags: ConfigFlags & LogFlags, signal: AbortSignal): Promise<void> {
  const provider = await serve(flags.config, { onLog: await openLog(flags) });
  try {
    await writeLines([`listening on ${provider.url}`]);
    if (!signal.aborted) await once(signal, "abort");
    signal.throwIfAborted();
  } finally {
    await provider.close();
  }
}

export async function runStage(files: string[], flags: StageFlags, signal: AbortSignal): Promise<void> {
  const { config, tag: tags, subscriber: subscribers, ...rest } = flags;
  const staged = await stage(config, files, { ...rest, tags, subscribers, signal });
  if (staged.length === 0) say("warning: there is no file to stage");
  await writeLines(
    staged.map(({ fileid, name, subscribers }) => `${fileid} ${name} for ${subscribers.join(", ")}`),
  );
}

export async function runStatus({ config, json }: ConfigFlags & { readonly json?: boolean }): Promise<void> {
  const report = await status(config);
  if (json) return writeOut(toJson(report));
  await writeLines([
    ...report.queues.map(({ subscriber, configured, files, bytes, oldest, firstExpiry }) => {
      const waiting =
        files > 0 ? `, ${plural(bytes, "byte")}, oldest staged ${oldest}, first expiry ${firstExpiry}` : "";
      return `${subscriber}${configured ? "" : " (not in the configuration)"}: ${plural(files, "file")}${waiting}`;
    }),
    ...report.registrations.map(
      ({ dn, time, subscriber }) =>
        `registered ${time}, ${subscriber ? `accepted as ${subscriber}` : "not yet accepted"}: ${dn}`,
    ),
  ]);
}
