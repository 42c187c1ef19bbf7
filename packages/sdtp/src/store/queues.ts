// What the provider asks of its database, each within a transaction.
import type { Database } from "#sqlite";
import { DAY } from "../credentials.ts";
import type { Tags } from "../protocol/tags.ts";
import { rows } from "./database.ts";

export interface NewFile {
  readonly fileid: number;
  readonly name: string;
  readonly size: number;
  readonly path: string;
  readonly isCopy: boolean;
  readonly tags: Tags;
  readonly extra: object | undefined;
  readonly queues: readonly {
    readonly subscriber: string;
    readonly expires: string;
    readonly checksum: string;
  }[];
}

export interface Query {
  readonly tags: readonly (readonly [name: string, value: string])[];
  readonly after: number;
  readonly limit: number;
}

interface FileList {
  readonly count: number;
  readonly json: Uint8Array<ArrayBuffer>;
}

export interface StoredFile {
  readonly name: string;
  readonly size: number;
  readonly path: string;
}

/** The date in UTC, some days from now. An entry lasts to the end of its day. */
export function dateIn(days: number): string {
  return new Date(Date.now() + days * DAY).toISOString().slice(0, 10);
}

/** Returns the first of `count` ids that have never been given out. */
export function takeIds(db: Database, count: number, lowest: number): number {
  const sql = "UPDATE counter SET next_fileid = max(next_fileid, ?) + ? RETURNING next_fileid AS next";
  return rows<{ next: number }>(db, sql, [lowest, count])[0].next - count;
}

export function enqueue(db: Database, files: readonly NewFile[]): void {
  const statements = [
    "INSERT INTO files VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
    "INSERT INTO tags VALUES (?, ?, ?)",
    "INSERT INTO queue VALUES (?, ?, ?, ?)",
  ].map((sql) => db.prepare(sql));
  const [addFile, addTag, addEntry] = statements;
  const now = new Date().toISOString();
  try {
    for (const { fileid, name, size, path, isCopy, tags, extra, queues } of files) {
      addFile.run([
        fileid,
        name,
        size,
        path,
        isCopy,
        now,
        JSON.stringify(tags),
        extra ? JSON.stringify(extra) : null,
      ]);
      for (const [tag, value] of Object.entries(tags)) addTag.run([tag, value, fileid]);
      for (const { subscriber, expires, checksum } of queues)
        addEntry.run([subscriber, fileid, expires, checksum]);
    }
  } finally {
    for (const statement of statements) {
      // Finalising repeats the statement's last error, and must not keep the others open.
      try {
        statement.finalize();
      } catch {}
    }
  }
}

/**
 * A file list, as the bytes of its JSON: 10,000 rows would otherwise leave tens of megabytes of garbage.
 * SQLite merges the sorted indexes, and stops at the limit.
 */
export function listFiles(db: Database, subscriber: string, { tags, after, limit }: Query): FileList {
  const withTags = tags.map(
    (_, index) =>
      `INTERSECT SELECT fileid FROM tags WHERE name = ?${5 + 2 * index} AND value = ?${6 + 2 * index} AND fileid > ?2`,
  );
  const entry = `'{"fileid":' || fileid || ',"name":' || json_quote(name) || ',"checksum":"' || checksum
    || '","size":' || size || ',"expires":"' || expires || '","tags":' || tags || coalesce(',"extra":' || extra, '') || '}'`;
  const sql = `
    SELECT count(*) AS count,
      CAST('{"files":[' || coalesce(group_concat(${entry}, ',\n' ORDER BY fileid), '') || ']}\n' AS BLOB) AS json
    FROM (
      SELECT fileid FROM queue WHERE subscriber = ?1 AND fileid > ?2 AND expires >= ?3
      ${withTags.join(" ")} ORDER BY 1 LIMIT ?4
    ) CROSS JOIN queue USING (fileid) CROSS JOIN files USING (fileid)
    WHERE subscriber = ?1`;
  return rows<FileList>(db, sql, [subscriber, after, dateIn(0), limit, ...tags.flat()])[0];
}

export function findFile(db: Database, subscriber: string, fileid: number): StoredFile | undefined {
  const sql = `SELECT name, size, path FROM queue JOIN files USING (fileid)
    WHERE subscriber = ? AND fileid = ? AND expires >= ?`;
  return rows<StoredFile>(db, sql, [subscriber, fileid, dateIn(0)])[0];
}

/** Returns how many entries that took out of the queue. Expired ones are left for `expire` to report. */
export function acknowledge(db: Database, subscriber: string, first: number, last: number): number {
  const sql = "DELETE FROM queue WHERE subscriber = ? AND fileid BETWEEN ? AND ? AND expires >= ?";
  return db.run(sql, [subscriber, first, last, dateIn(0)]).changes;
}

/** Removes the entries whose day is over, and returns them. */
export function expire(db: Database): { subscriber: string; fileid: number; name: string }[] {
  const today = [dateIn(0)];
  const expired = rows<{ subscriber: string; fileid: number; name: string }>(
    db,
    "SELECT subscriber, fileid, name FROM queue JOIN files USING (fileid) WHERE expires < ?",
    today,
  );
  db.run(
    "UPDATE outgoing SET fileid = NULL WHERE fileid IN (SELECT fileid FROM queue WHERE expires < ?)",
    today,
  );
  db.run("DELETE FROM queue WHERE expires < ?", today);
  return expired;
}
