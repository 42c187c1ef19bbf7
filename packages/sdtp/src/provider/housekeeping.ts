// Expires entries, and frees the disk of what no queue needs.
import { readdir, rm, rmdir } from "node:fs/promises";
import { dirname, join } from "node:path";
import { attempt, statIfAny } from "@sciconv/model/node";
import { DAY } from "../credentials.ts";
import type { Log } from "../log.ts";
import { labelOf } from "../protocol/file-list.ts";
import { INCOMING, rows, type SharedDatabase } from "../store/database.ts";
import { dateIn, expire } from "../store/queues.ts";

/** A staging that has added nothing to its folder for this long was killed. */
const ABANDONED_DAYS = 7;

export class Housekeeper {
  readonly #store: SharedDatabase;
  readonly #log: Log;
  #today = "";

  constructor(store: SharedDatabase, log: Log) {
    this.#store = store;
    this.#log = log;
  }

  async #startDay(): Promise<void> {
    for (const file of await this.#store.transaction(expire)) {
      const { subscriber, fileid } = file;
      this.#log("warning", `${labelOf(file)} expired before ${subscriber} acknowledged it`, { fileid });
    }
    const incoming = join(this.#store.folder, INCOMING);
    for (const name of await attempt("list", incoming, readdir(incoming))) {
      const path = join(incoming, name);
      const status = await statIfAny(path);
      if (status && Date.now() - Number(status.mtimeMs) > ABANDONED_DAYS * DAY)
        await attempt("remove", path, rm(path, { recursive: true, force: true }));
    }
  }

  /** Returns whether there was anything to remove. */
  async #emptyTrash(): Promise<boolean> {
    const trash = await this.#store.transaction((db) =>
      rows<{ path: string }>(db, "SELECT path FROM trash LIMIT 1000"),
    );
    if (trash.length === 0) return false;
    const paths = trash.map(({ path }) => path);
    const files = paths.map((path) => join(this.#store.folder, path));
    for (const file of files) await attempt("remove", file, rm(file, { force: true }));
    // This fails, as it should, while a folder has other copies.
    for (const folder of new Set(files.map(dirname))) await rmdir(folder).catch(() => {});
    const sql = "DELETE FROM trash WHERE path IN (SELECT value FROM json_each(?))";
    await this.#store.transaction((db) => db.run(sql, [JSON.stringify(paths)]));
    return true;
  }

  /** Returns the seconds until it is due again. */
  async tidy(): Promise<number> {
    const today = dateIn(0);
    if (this.#today !== today) await this.#startDay();
    this.#today = today;
    return (await this.#emptyTrash()) ? 0.1 : 2;
  }
}
