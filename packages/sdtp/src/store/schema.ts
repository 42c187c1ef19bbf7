// The stored form of a provider's queues. Every later release must open it: add a migration, never edit one.

/** "SDTP", in SQLite's header. */
export const APPLICATION_ID = 0x53445450;

/** The one at index N takes the database from version N to N + 1. */
export const MIGRATIONS: readonly string[] = [
  `
  CREATE TABLE counter (next_fileid INTEGER NOT NULL);
  INSERT INTO counter VALUES (1);

  -- path is absolute for a file staged in place, and below the state folder for our own copy.
  CREATE TABLE files (
    fileid INTEGER PRIMARY KEY, name TEXT NOT NULL, size INTEGER NOT NULL, path TEXT NOT NULL,
    is_copy INTEGER NOT NULL, staged TEXT NOT NULL, tags TEXT NOT NULL, extra TEXT
  );
  CREATE TABLE tags (
    name TEXT, value TEXT, fileid INTEGER, PRIMARY KEY (name, value, fileid)
  ) WITHOUT ROWID;
  CREATE TABLE queue (
    subscriber TEXT, fileid INTEGER, expires TEXT NOT NULL, checksum TEXT NOT NULL,
    PRIMARY KEY (subscriber, fileid)
  ) WITHOUT ROWID;
  CREATE INDEX tags_by_file ON tags (fileid);
  CREATE INDEX queue_by_file ON queue (fileid);

  -- Copies that no queue needs, until they are known to be off the disk.
  CREATE TABLE trash (path TEXT PRIMARY KEY) WITHOUT ROWID;
  CREATE TRIGGER forget_file AFTER DELETE ON queue
  WHEN NOT EXISTS (SELECT 1 FROM queue WHERE fileid = old.fileid) BEGIN
    INSERT INTO trash SELECT path FROM files WHERE fileid = old.fileid AND is_copy;
    DELETE FROM tags WHERE fileid = old.fileid;
    DELETE FROM files WHERE fileid = old.fileid;
  END;

  -- What has been staged from the outgoing folders. fileid becomes NULL if the file expires undelivered.
  CREATE TABLE outgoing (
    folder TEXT, name TEXT, signature TEXT NOT NULL, fileid INTEGER, PRIMARY KEY (folder, name)
  ) WITHOUT ROWID;

  CREATE TABLE registrations (fingerprint TEXT PRIMARY KEY, dn TEXT NOT NULL, time TEXT NOT NULL);
  `,
];
