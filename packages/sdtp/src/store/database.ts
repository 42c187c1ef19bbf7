// SQLite, shared between processes by taking turns. This build of it locks with a folder that a crash leaves
// behind, and mistakes that folder for a live writer, so that it never rolls a journal back. Hence our own lock,
// and a write-ahead log, whose recovery asks nothing of locks.
import { readdir, rename, rm } from "node:fs/promises";
import { join } from "node:path";
import { DamagedInputError, IoError, UnsupportedError } from "@sciconv/model/internal";
import { attempt, statIfAny } from "@sciconv/model/node";
import type { Database } from "#sqlite";
import { makeFolder, syncFile, syncFolder } from "../disk.ts";
import { Gate } from "../tasks.ts";
import { acquireLock, type Lock } from "./lock.ts";
import { APPLICATION_ID, MIGRATIONS } from "./schema.ts";

export const COPIES = "files";
export const INCOMING = "incoming";
const LOCKS = "locks";

/** Without shared memory, SQLite allows a write-ahead log only to an exclusive connection. */
const SETTINGS =
  "PRAGMA locking_mode = EXCLUSIVE; PRAGMA synchronous = FULL; PRAGMA journal_size_limit = 8388608";

export function rows<T>(db: Database, sql: string, values: (string | number)[] = []): T[] {
  return db.all(sql, values) as T[];
}

async function inTransaction<T>(db: Database, work: (db: Database) => T | Promise<T>): Promise<T> {
  db.exec("BEGIN");
  try {
    const result = await work(db);
    db.exec("COMMIT");
    return result;
  } finally {
    if (db.inTransaction) db.exec("ROLLBACK");
  }
}

async function migrate(db: Database, file: string): Promise<void> {
  if (db.get("PRAGMA application_id")?.application_id !== APPLICATION_ID)
    throw new DamagedInputError("it is not the database of an SDTP provider", { file });
  const version = Number(db.get("PRAGMA user_version")?.user_version);
  if (version > MIGRATIONS.length)
    throw new UnsupportedError(`a later release wrote it (version ${version})`, {
      file,
      hint: "Upgrade sciconv.",
    });
  if (version < MIGRATIONS.length)
    await inTransaction(db, () =>
      db.exec(`${MIGRATIONS.slice(version).join(";")}; PRAGMA user_version = ${MIGRATIONS.length}`),
    );
}

export class SharedDatabase {
  readonly folder: string;
  readonly #file: string;
  readonly #Database: typeof Database;
  readonly #turns = new Gate(1);
  /** Kept from one transaction to the next, until another process asks. */
  #held: { readonly db: Database; readonly lock: Lock } | undefined;
  #closed = false;

  private constructor(folder: string, sqlite: typeof Database) {
    this.folder = folder;
    this.#file = join(folder, "queues.sqlite");
    this.#Database = sqlite;
  }

  static async open(folder: string): Promise<SharedDatabase> {
    for (const name of [LOCKS, COPIES, INCOMING]) await makeFolder(join(folder, name));
    return new SharedDatabase(folder, (await import("#sqlite")).Database);
  }

  /** The switch to a write-ahead log is itself not safe from a crash, so it happens under another name. */
  async #create(): Promise<void> {
    if ((await readdir(join(this.folder, COPIES))).length > 0 || (await statIfAny(`${this.#file}-wal`)))
      throw new DamagedInputError("it is missing, though the folder has been in use", {
        file: this.#file,
        hint: "Restore it, or start a new state folder with a higher firstFileId.",
      });
    const draft = `${this.#file}.new`;
    for (const suffix of ["", ".lock", "-journal", "-wal"])
      await rm(draft + suffix, { force: true, recursive: true });
    const db = new this.#Database(draft);
    try {
      db.exec(`${SETTINGS}; PRAGMA application_id = ${APPLICATION_ID}; PRAGMA journal_mode = WAL`);
    } finally {
      db.close();
    }
    await syncFile(draft);
    await rename(draft, this.#file);
  }

  async #take(): Promise<Database> {
    const lock = await acquireLock(join(this.folder, LOCKS));
    let db: Database | undefined;
    try {
      if (!(await readdir(this.folder)).includes("queues.sqlite")) await this.#create();
      await rm(`${this.#file}.lock`, { force: true, recursive: true });
      db = new this.#Database(this.#file, { fileMustExist: true });
      db.exec(SETTINGS);
      await migrate(db, this.#file);
      // The log is a new file, whose name must be as durable as its content.
      await syncFolder(this.folder);
    } catch (error) {
      db?.close();
      await lock.release();
      throw error;
    }
    this.#held = { db, lock };
    // Whatever is committed is in the log, even if closing fails.
    lock.wanted
      .then(() => this.#turns.pass(() => (this.#held?.lock === lock ? this.#leave() : undefined)))
      .catch(() => {});
    return db;
  }

  async #leave(): Promise<void> {
    const held = this.#held;
    this.#held = undefined;
    try {
      held?.db.close();
    } finally {
      await held?.lock.release();
    }
  }

  /** What `work` changes is on the disk when this resolves. No other process has the state folder meanwhile. */
  transaction<T>(work: (db: Database) => T | Promise<T>): Promise<T> {
    const run = async (): Promise<T> => {
      if (this.#closed) throw new IoError("the queues are closed", { file: this.#file });
      try {
        return await inTransaction(this.#held?.db ?? (await this.#take()), work);
      } catch (error) {
        // After a full disk, say, the next transaction starts from what is really stored.
        await this.#leave().catch(() => {});
        throw error;
      }
    };
    return attempt("use the queues", this.#file, this.#turns.pass(run));
  }

  close(): Promise<void> {
    const leave = (): Promise<void> => {
      this.#closed = true;
      return this.#leave();
    };
    return attempt("close the queues", this.#file, this.#turns.pass(leave));
  }
}

export async function withDatabase<T>(
  folder: string,
  use: (store: SharedDatabase) => Promise<T>,
): Promise<T> {
  const store = await SharedDatabase.open(folder);
  try {
    return await use(store);
  } finally {
    await store.close();
  }
}
