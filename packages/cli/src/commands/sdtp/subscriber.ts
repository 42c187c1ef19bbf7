import { IoError, type Limits } from "@sciconv/convert";
import {
  type ConnectOptions,
  type FileEntry,
  type ListOptions,
  list,
  type PullOptions,
  pull,
  register,
} from "@sciconv/sdtp";
import { plural, printable, writeOut } from "../../terminal.ts";
import { converterTo } from "./converter.ts";
import { type LogFlags, openLog } from "./log.ts";

type ListFlags = ListOptions & LogFlags & { readonly tag?: ListOptions["tags"] };

type PullFlags = PullOptions & ListFlags & { readonly to?: string; readonly limit?: Limits };

function toLine({ fileid, size, expires = "-", name, tags }: FileEntry): string {
  const labels = Object.entries(tags).map(([tag, value]) => `${tag}=${value}`);
  return [fileid, size, expires, name, labels.join(" ")].map((field) => printable(String(field))).join("\t");
}

export async function runList(
  url: string,
  flags: ListFlags & { readonly json?: boolean },
  signal: AbortSignal,
): Promise<void> {
  const { tag: tags, json, log, ...rest } = flags;
  const onLog = await openLog({ log, quiet: true });
  let [text, count] = ["", 0];
  try {
    for await (const entry of list(url, { ...rest, tags, onLog, signal })) {
      text += json
        ? `${count++ === 0 ? '{"files":[' : ","}\n${printable(JSON.stringify(entry))}`
        : `${toLine(entry)}\n`;
      if (text.length < 1 << 16) continue;
      await writeOut(text);
      text = "";
    }
    // After a failure the JSON stays open, so that part of a queue cannot pass for the whole.
    if (json) text += count === 0 ? '{"files":[]}\n' : "\n]}\n";
  } finally {
    await writeOut(text);
  }
}

export async function runPull(url: string, flags: PullFlags, signal: AbortSignal): Promise<void> {
  const { tag: tags, to, limit, log, quiet, ...rest } = flags;
  const onLog = await openLog({ log, quiet });
  const derive = to === undefined ? undefined : converterTo(to, limit, onLog, signal);
  const { received, setAside, notDerived } = await pull(url, { ...rest, tags, derive, onLog, signal });
  const summary = [
    `received ${plural(received, "file")}`,
    ...(setAside.length > 0 ? [`${setAside.length} set aside and still queued`] : []),
    ...(notDerived.length > 0 ? [`${notDerived.length} not converted`] : []),
  ];
  if (summary.length > 1) throw new IoError(summary.join("; "), { hint: "The errors above say why." });
  if (!quiet) await writeOut(`${summary[0]}\n`);
}

export async function runRegister(
  url: string,
  { log, ...rest }: ConnectOptions & LogFlags,
  signal: AbortSignal,
): Promise<void> {
  const onLog = await openLog({ log, quiet: true });
  const { alreadyRegistered, transaction } = await register(url, { ...rest, onLog, signal });
  const outcome = alreadyRegistered
    ? "already registered"
    : "registered; ask the provider to accept the certificate";
  await writeOut(`${printable(transaction ? `${outcome} [transaction ${transaction}]` : outcome)}\n`);
}
