// The state is a set of marks, kept in journals that each have one writer: so shards and machines need no lock,
// the order of lines does not matter, and a line that is lost costs one conversion. See docs/pipelines.md.
import { randomUUID } from "node:crypto";
import { appendFileSync, mkdirSync } from "node:fs";
import { open, readdir, rename, rm, stat } from "node:fs/promises";
import { join } from "node:path";
import { UnsupportedError } from "@sciconv/model/internal";
import { attempt } from "@sciconv/model/node";
import { OWN_FOLDER } from "../paths.ts";

const JOURNAL = /^v(\d+)-.*\.txt$/;
const LINE = /^([\da-f]{16}) ([\da-f]{16})$/gm;
/** Journals are merged when so many have not been written to for so long. */
const [MANY_JOURNALS, IDLE_MS] = [64, 3_600_000];

const newJournal = (): string => `v1-${randomUUID()}.txt`;
let ownJournal: string | undefined;

export function stateFolder(outputRoot: string): string {
  return join(outputRoot, OWN_FOLDER, "state");
}

export function record(outputRoot: string, own: string, fresh: string): void {
  const folder = stateFolder(outputRoot);
  mkdirSync(folder, { recursive: true });
  ownJournal ??= newJournal();
  appendFileSync(join(folder, ownJournal), `${own} ${fresh}\n`);
}

/** Eight bytes for each mark, where a Set would take ten times that. */
export class Marks {
  #values = new BigUint64Array(1024);
  #count = 0;
  #sorted = true;

  add(mark: string): void {
    if (this.#count === this.#values.length) {
      const larger = new BigUint64Array(2 * this.#count);
      larger.set(this.#values);
      this.#values = larger;
    }
    this.#values[this.#count++] = BigInt(`0x${mark}`);
    this.#sorted = false;
  }

  has(mark: string): boolean {
    if (!this.#sorted) this.#values.subarray(0, this.#count).sort();
    this.#sorted = true;
    const wanted = BigInt(`0x${mark}`);
    let [low, high] = [0, this.#count];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.#values[middle] < wanted) low = middle + 1;
      else high = middle;
    }
    return low < this.#count && this.#values[low] === wanted;
  }
}

/** In pieces of whole lines. */
async function* textOf(path: string): AsyncGenerator<string> {
  let rest = "";
  for await (const chunk of (await open(path)).createReadStream({ encoding: "latin1" })) {
    const text = rest + chunk;
    const end = text.lastIndexOf("\n") + 1;
    rest = text.slice(end, end + 64);
    yield text.slice(0, end);
  }
}

function isGone(error: unknown): boolean {
  return (error as NodeJS.ErrnoException).code === "ENOENT";
}

/** Every worker of every run that converts anything leaves a journal. */
async function mergeIdle(folder: string, paths: readonly string[]): Promise<void> {
  if (paths.length < MANY_JOURNALS) return;
  const idle: string[] = [];
  for (const path of paths) if (Date.now() - (await stat(path)).mtimeMs > IDLE_MS) idle.push(path);
  if (idle.length < MANY_JOURNALS) return;
  const merged = join(folder, newJournal());
  const file = await open(`${merged}.part`, "wx");
  try {
    for (const path of idle) for await (const text of textOf(path)) await file.appendFile(text);
    await file.sync();
    await file.close();
    await rename(`${merged}.part`, merged);
  } catch (error) {
    await file.close();
    await rm(`${merged}.part`, { force: true });
    throw error;
  }
  for (const path of idle) await rm(path, { force: true });
}

async function read(folder: string): Promise<Marks> {
  const marks = new Marks();
  const seen = new Set<string>();
  // Another shard may merge journals meanwhile, so we look again for new ones.
  for (let round = 0; round < 3; round++) {
    for (const name of await readdir(folder)) {
      const [, version] = JOURNAL.exec(name) ?? [];
      if (version === undefined || seen.has(name)) continue;
      if (version !== "1")
        throw new UnsupportedError(`the state is of version ${version}`, {
          file: folder,
          hint: "Upgrade sciconv.",
        });
      seen.add(name);
      try {
        for await (const text of textOf(join(folder, name))) {
          for (const [, own, fresh] of text.matchAll(LINE)) {
            marks.add(own);
            marks.add(fresh);
          }
        }
      } catch (error) {
        if (!isGone(error)) throw error;
      }
    }
  }
  // Only tidiness depends on it.
  await mergeIdle(
    folder,
    [...seen].map((name) => join(folder, name)),
  ).catch(() => {});
  return marks;
}

export function loadMarks(outputRoot: string): Promise<Marks> {
  const folder = stateFolder(outputRoot);
  return attempt("read the state", folder, read(folder));
}
