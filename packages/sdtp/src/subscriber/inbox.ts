// The subscriber's folder. Files appear in it whole, and never in place of another.
import { createHash, randomBytes } from "node:crypto";
import { lstatSync, renameSync } from "node:fs";
import { link, lstat, mkdir, opendir, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { IoError } from "@sciconv/model/internal";
import { attempt } from "@sciconv/model/node";
import { chunksOf, codeOf, makeFolder, syncFile, syncFolder, withHandle } from "../disk.ts";
import type { Algorithm, Checksum } from "../protocol/checksum.ts";
import { RESERVED_PREFIX } from "../protocol/file-entry.ts";

/** With the version of what is stored under such names. */
const PREFIX = `${RESERVED_PREFIX}sdtp1-`;

export interface Content extends Checksum {
  readonly size: number;
}

/** Trying again cannot help until someone moves the other file. */
export class NameTaken extends IoError {}

function shortHash(text: string): string {
  return createHash("sha256").update(text).digest("hex").slice(0, 24);
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === "EPERM";
  }
}

export function contentOf(path: string, algorithm: Algorithm, signal: AbortSignal): Promise<Content> {
  return withHandle(path, "r", async (handle) => {
    const hash = createHash(algorithm);
    let size = 0;
    for await (const chunk of chunksOf(handle, path, (await handle.stat()).size)) {
      signal.throwIfAborted();
      hash.update(chunk);
      size += chunk.length;
    }
    return { algorithm, digest: hash.digest("hex"), size };
  });
}

/** Returns false if the name is taken. A link, unlike a rename, cannot replace what another process has put there. */
async function claim(from: string, to: string): Promise<boolean> {
  try {
    await link(from, to);
  } catch (error) {
    if (codeOf(error) === "EEXIST" || lstatSync(to, { throwIfNoEntry: false })) return false;
    // A file system without hard links. Nothing of ours runs between the look and the move.
    renameSync(from, to);
  }
  return true;
}

export class Inbox {
  readonly #folder: string;
  readonly #signal: AbortSignal;
  /** Tells this subscription's hidden files from those of others that share the folder. */
  readonly #prefix: string;
  readonly #markers = new Set<string>();

  private constructor(folder: string, subscription: string, signal: AbortSignal) {
    this.#folder = folder;
    this.#signal = signal;
    this.#prefix = `${PREFIX}${shortHash(subscription)}-`;
  }

  static async open(folder: string, subscription: string, signal: AbortSignal): Promise<Inbox> {
    await makeFolder(folder);
    const inbox = new Inbox(folder, subscription, signal);
    await attempt("list", folder, inbox.#recover());
    // A folder that cannot be written is better found now than with each file.
    await inbox.withScratch(async () => {});
    return inbox;
  }

  /** Should a scratch folder be taken from a live process after all, that one only has to try again. */
  async #recover(): Promise<void> {
    for await (const { name } of await opendir(this.#folder, { bufferSize: 1024 })) {
      if (!name.startsWith(this.#prefix)) continue;
      const [kind, pid] = name.slice(this.#prefix.length).split("-");
      if (kind === "group") this.#markers.add(name);
      // In a container, each start has the same process id.
      else if (kind === "scratch" && (Number(pid) === process.pid || !isRunning(Number(pid))))
        await rm(this.path(name), { recursive: true, force: true });
    }
  }

  path(name: string): string {
    return join(this.#folder, name);
  }

  /** An empty folder on the same file system, for the time of `use`. */
  async withScratch<T>(use: (folder: string) => Promise<T>): Promise<T> {
    const folder = this.path(`${this.#prefix}scratch-${process.pid}-${randomBytes(6).toString("hex")}`);
    await attempt("write", this.#folder, mkdir(folder));
    try {
      return await use(folder);
    } finally {
      await attempt("remove", folder, rm(folder, { recursive: true, force: true }));
    }
  }

  /** Whether just this content is there, and on the disk. Throws if something else has the name. */
  async holds(name: string, { size, algorithm, digest }: Content): Promise<boolean> {
    const file = this.path(name);
    const look = lstat(file).catch((error: unknown) =>
      codeOf(error) === "ENOENT" ? undefined : Promise.reject(error),
    );
    const status = await attempt("create", file, look);
    if (!status) return false;
    if (
      !status.isFile() ||
      status.size !== size ||
      (await contentOf(file, algorithm, this.#signal)).digest !== digest
    )
      throw new NameTaken("a different file has this name", { file, hint: "Move it away." });
    await syncFile(file);
    return true;
  }

  /** `from` must be on the disk already. Its new name is, after `sync`. */
  async place(from: string, name: string, content: () => Content | Promise<Content>): Promise<void> {
    const file = this.path(name);
    while (!(await attempt("create", file, claim(from, file))))
      if (await this.holds(name, await content())) return;
  }

  sync(): Promise<void> {
    return syncFolder(this.#folder);
  }

  #markerOf(groupid: string): string {
    return `${this.#prefix}group-${shortHash(groupid)}`;
  }

  /** Once some members are acknowledged the group looks incomplete, so an empty file records that it was whole. */
  async markWhole(groupid: string): Promise<void> {
    const name = this.#markerOf(groupid);
    await attempt("create", this.path(name), writeFile(this.path(name), ""));
    await this.sync();
    this.#markers.add(name);
  }

  wasWhole(groupid: string): boolean {
    return this.#markers.has(this.#markerOf(groupid));
  }

  async #unmark(name: string): Promise<void> {
    this.#markers.delete(name);
    await attempt("remove", this.path(name), rm(this.path(name), { force: true }));
  }

  forgetGroup(groupid: string): Promise<void> {
    return this.#unmark(this.#markerOf(groupid));
  }

  async forgetGroupsBut(groupids: readonly string[]): Promise<void> {
    const kept = new Set(groupids.map((groupid) => this.#markerOf(groupid)));
    for (const name of this.#markers) if (!kept.has(name)) await this.#unmark(name);
  }
}
