// Receives one parcel. Every step can be repeated, and the acknowledgement is the last, so a crash loses nothing.
import { readdir } from "node:fs/promises";
import { join } from "node:path";
import { DamagedInputError } from "@sciconv/model/internal";
import { syncFile } from "../disk.ts";
import { messageOf } from "../log.ts";
import { parseChecksum } from "../protocol/checksum.ts";
import type { FileEntry } from "../protocol/file-entry.ts";
import { labelOf } from "../protocol/file-list.ts";
import { Gate, inParallel } from "../tasks.ts";
import type { Client } from "./client.ts";
import type { Parcel } from "./groups.ts";
import { type Content, contentOf, type Inbox, NameTaken } from "./inbox.ts";
import type { Failure } from "./options.ts";
import { saveVerified } from "./save.ts";
import type { PullSettings } from "./settings.ts";

function promisedBy({ checksum, size }: FileEntry): Content {
  const parsed = parseChecksum(checksum);
  if (!parsed) throw new DamagedInputError(`${checksum} is not a checksum`);
  return { ...parsed, size };
}

export class Receiver {
  /** Counted when acknowledged. */
  received = 0;
  readonly notDerived: Failure[] = [];
  readonly #client: Client;
  readonly #inbox: Inbox;
  readonly #settings: PullSettings;
  readonly #deriving = new Gate(1);
  /** How far each entry has come, so that a failed acknowledgement does not repeat what went before. */
  readonly #progress = new WeakMap<FileEntry, "in place" | "acknowledged">();

  constructor(client: Client, inbox: Inbox, settings: PullSettings) {
    this.#client = client;
    this.#inbox = inbox;
    this.#settings = settings;
  }

  isAcknowledged(entry: FileEntry): boolean {
    return this.#progress.get(entry) === "acknowledged";
  }

  /** Returns whether it had to be downloaded. */
  async #fetch(entry: FileEntry, path: string): Promise<boolean> {
    const { fileid, name, size } = entry;
    if (await this.#inbox.holds(name, promisedBy(entry))) {
      this.#client.log("info", `${labelOf(entry)} is in place already`, { fileid });
      return false;
    }
    await this.#client.download(fileid, async (answer) => {
      await saveVerified(answer, path, promisedBy(entry));
      this.#client.log("info", `downloaded ${labelOf(entry)}, ${size} bytes`, {
        fileid,
        transaction: answer.transaction,
      });
    });
    return true;
  }

  /** No member of a group appears before all are verified. */
  async #putInPlace(entries: readonly FileEntry[]): Promise<void> {
    const digests = new Map(entries.map((entry) => [entry.name, promisedBy(entry).digest]));
    const twin = entries.find((entry) => digests.get(entry.name) !== promisedBy(entry).digest);
    if (twin) throw new NameTaken(`two different files of its group have the name ${twin.name}`);
    await this.#inbox.withScratch(async (folder) => {
      const pathOf = ({ fileid }: FileEntry): string => join(folder, String(fileid));
      const fetched = await inParallel(entries, this.#settings.parallel, (entry) =>
        this.#fetch(entry, pathOf(entry)),
      );
      for (const entry of entries.filter((_, index) => fetched[index]))
        await this.#inbox.place(pathOf(entry), entry.name, () => promisedBy(entry));
    });
    await this.#inbox.sync();
  }

  /** The original is safe, and another download would not mend it, so a failure here does not hold it back. */
  async #derive(entry: FileEntry, derive: NonNullable<PullSettings["derive"]>): Promise<void> {
    const { fileid, name } = entry;
    const { log, signal } = this.#client;
    try {
      await this.#inbox.withScratch(async (folder) => {
        await derive(this.#inbox.path(name), folder);
        for (const made of await readdir(folder)) {
          const path = join(folder, made);
          await syncFile(path);
          await this.#inbox.place(path, made, () => contentOf(path, "sha256", signal));
          await this.#inbox.sync();
          log("info", `made ${made} from ${labelOf(entry)}`, { fileid });
        }
      });
    } catch (error) {
      signal.throwIfAborted();
      log("error", `${labelOf(entry)} is kept, but not converted: ${messageOf(error)}`, { fileid });
      if (this.#settings.once) this.notDerived.push({ fileid, name, reason: messageOf(error) });
    }
  }

  async receive({ entries, groupid }: Parcel): Promise<void> {
    const { derive } = this.#settings;
    const isGroup = groupid !== undefined && entries.length > 1;
    if (!this.#progress.has(entries[0])) {
      await this.#putInPlace(entries);
      if (derive) for (const entry of entries) await this.#deriving.pass(() => this.#derive(entry, derive));
      if (isGroup) await this.#inbox.markWhole(groupid);
      for (const entry of entries) this.#progress.set(entry, "in place");
    }
    for (const entry of entries.filter((each) => !this.isAcknowledged(each))) {
      const { status, transaction } = await this.#client.acknowledge(entry.fileid);
      this.#progress.set(entry, "acknowledged");
      this.received++;
      const about = { fileid: entry.fileid, transaction };
      if (status === 404)
        this.#client.log(
          "warning",
          `${labelOf(entry)} is in place, but the provider no longer knows it (404)`,
          about,
        );
      else this.#client.log("info", `acknowledged ${labelOf(entry)}`, about);
    }
    if (isGroup) {
      await this.#inbox.forgetGroup(groupid);
      this.#client.log("info", `group ${groupid} is complete, with ${entries.length} files`);
    }
  }
}
