// Section 6 of the ICD: stages what appears in a folder. It looks, rather than asks to be told, since notifications
// miss what another machine writes, and do not say when a file is complete.
import { readdir, rm } from "node:fs/promises";
import { basename, join, relative } from "node:path";
import { SciconvError } from "@sciconv/model/internal";
import { attempt, statIfAny } from "@sciconv/model/node";
import { type Log, messageOf } from "../log.ts";
import { nameProblem } from "../protocol/file-entry.ts";
import { labelOf } from "../protocol/file-list.ts";
import { rows, type SharedDatabase } from "../store/database.ts";
import { inParallel } from "../tasks.ts";
import type { Outgoing } from "./config.ts";
import { FILES_AT_ONCE, type Source, signatureOf, takeIn } from "./intake.ts";

/** The names that writers give to files that they have not finished. */
const UNFINISHED = /^\.|\.(tmp|part|partial|filepart)$/i;

const BATCH = 500;
const RETRY_MILLISECONDS = 60_000;

interface Sighting extends Source {
  readonly modified: bigint;
  /** When it was first seen with this signature. */
  readonly since: number;
}

export class OutgoingWatcher {
  readonly #outgoing: Outgoing;
  readonly #store: SharedDatabase;
  readonly #firstFileId: number;
  readonly #log: Log;
  /** Relative, so that the state and the folder can move together. */
  readonly #key: string;
  /** The signature of each name, as the database has it. */
  #staged: Map<string, string> | undefined;
  #waiting = new Map<string, Sighting>();
  /** What has been said about a name, so that it is not said at every look. */
  readonly #complaints = new Map<string, string>();

  constructor(outgoing: Outgoing, store: SharedDatabase, firstFileId: number, log: Log) {
    this.#outgoing = outgoing;
    this.#store = store;
    this.#firstFileId = firstFileId;
    this.#log = log;
    this.#key = relative(store.folder, outgoing.folder);
  }

  #complain(name: string, message: string): void {
    if (this.#complaints.get(name) !== message) this.#log("warning", `not staged: ${message}`);
    this.#complaints.set(name, message);
  }

  async #sight(name: string, staged: ReadonlyMap<string, string>): Promise<Sighting[]> {
    const path = join(this.#outgoing.folder, name);
    const status = await statIfAny(path);
    const problem = status?.isFile() ? nameProblem(name) : "it is not a regular file that can be read";
    if (problem) this.#complain(name, `${path}: ${problem}`);
    if (!status || problem) return [];
    const signature = signatureOf(status);
    if (staged.get(name) === signature) return [];
    const earlier = this.#waiting.get(path);
    return [
      earlier?.signature === signature
        ? earlier
        : { path, signature, modified: status.mtimeNs, since: performance.now() },
    ];
  }

  async #stage(
    sources: readonly Sighting[],
    staged: Map<string, string>,
    signal: AbortSignal,
  ): Promise<void> {
    const { tags, recipients } = this.#outgoing;
    try {
      const files = await takeIn(this.#store, {
        sources,
        tags,
        recipients,
        signal,
        firstFileId: this.#firstFileId,
        alongside: (db, added) => {
          for (const [index, { name, fileid }] of added.entries())
            db.run("REPLACE INTO outgoing VALUES (?, ?, ?, ?)", [
              this.#key,
              name,
              sources[index].signature,
              fileid,
            ]);
        },
      });
      for (const [index, { name, fileid }] of files.entries()) {
        staged.set(name, sources[index].signature);
        this.#log("info", `staged ${labelOf({ fileid, name })} from ${this.#outgoing.folder}`, { fileid });
      }
    } catch (error) {
      // One unreadable file must not hold up the others.
      const culprit = sources.find(({ path }) => error instanceof SciconvError && error.file === path);
      if (!culprit) throw error;
      this.#complain(basename(culprit.path), messageOf(error));
      this.#waiting.set(culprit.path, { ...culprit, since: performance.now() + RETRY_MILLISECONDS });
      const others = sources.filter((source) => source !== culprit);
      if (others.length > 0) await this.#stage(others, staged, signal);
    }
  }

  async #forget(names: readonly string[], staged: Map<string, string>): Promise<void> {
    if (names.length === 0) return;
    const sql = "DELETE FROM outgoing WHERE folder = ? AND name IN (SELECT value FROM json_each(?))";
    await this.#store.transaction((db) => db.run(sql, [this.#key, JSON.stringify(names)]));
    for (const name of names) staged.delete(name);
  }

  async #removeDelivered(): Promise<void> {
    const sql = `SELECT name, signature FROM outgoing
      WHERE folder = ? AND fileid IS NOT NULL AND fileid NOT IN (SELECT fileid FROM files)`;
    const delivered = await this.#store.transaction((db) =>
      rows<{ name: string; signature: string }>(db, sql, [this.#key]),
    );
    for (const { name, signature } of delivered) {
      const path = join(this.#outgoing.folder, name);
      const status = await statIfAny(path);
      if (status && signatureOf(status) === signature)
        await attempt("remove", path, rm(path, { force: true }));
    }
  }

  /** Returns the seconds until the next look: longer for a large folder, so that looking never fills the time. */
  async look(signal: AbortSignal): Promise<number> {
    const { folder, settleSeconds, removeDelivered } = this.#outgoing;
    this.#staged ??= await this.#store.transaction((db) => {
      const known = rows<{ name: string; signature: string }>(
        db,
        "SELECT name, signature FROM outgoing WHERE folder = ?",
        [this.#key],
      );
      return new Map(known.map(({ name, signature }) => [name, signature]));
    });
    const staged = this.#staged;
    const start = performance.now();
    const names = new Set(
      (await attempt("list", folder, readdir(folder))).filter((name) => !UNFINISHED.test(name)),
    );
    const sightings = (
      await inParallel([...names], FILES_AT_ONCE, (name) => this.#sight(name, staged))
    ).flat();
    const seconds = (performance.now() - start) / 1000;
    this.#waiting = new Map(sightings.map((sighting) => [sighting.path, sighting]));
    for (const name of this.#complaints.keys()) if (!names.has(name)) this.#complaints.delete(name);
    await this.#forget(
      [...staged.keys()].filter((name) => !names.has(name)),
      staged,
    );

    // Oldest first, so that a delivery record follows the files that it names.
    const settled = sightings
      .filter(({ since }) => start - since >= settleSeconds * 1000)
      .sort((a, b) => Number(a.modified - b.modified) || (a.path < b.path ? -1 : 1));
    for (let at = 0; at < settled.length; at += BATCH)
      await this.#stage(settled.slice(at, at + BATCH), staged, signal);
    if (removeDelivered && staged.size > 0) await this.#removeDelivered();
    return Math.max(Math.min(1, settleSeconds), 0.05, 4 * seconds);
  }
}
