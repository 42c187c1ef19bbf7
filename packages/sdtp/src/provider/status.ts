import { rows, withDatabase } from "../store/database.ts";
import { dateIn } from "../store/queues.ts";
import { loadSettings } from "./config.ts";
import { keyOfName } from "./distinguished-name.ts";
import type { ProviderConfig } from "./options.ts";

interface QueueStatus {
  readonly subscriber: string;
  /** False for a queue whose subscriber has gone from the configuration. */
  readonly configured: boolean;
  readonly files: number;
  readonly bytes: number;
  /** When the entry that has waited longest was staged. */
  readonly oldest?: string;
  readonly firstExpiry?: string;
}

interface Registration {
  readonly dn: string;
  /** SHA-256, of the certificate. */
  readonly fingerprint: string;
  readonly time: string;
  /** Who has that DN in the configuration, if anyone does yet. */
  readonly subscriber?: string;
}

/** What waits in each subscriber's queue, and which certificates have been registered. */
export interface ProviderStatus {
  readonly queues: readonly QueueStatus[];
  readonly registrations: readonly Registration[];
}

const QUEUES = `
  SELECT subscriber, count(*) AS files, total(size) AS bytes, min(staged) AS oldest, min(expires) AS firstExpiry
  FROM queue JOIN files USING (fileid) WHERE expires >= ? GROUP BY subscriber`;

/** What waits in each queue, and which certificates have been registered. */
export async function status(config: string | URL | ProviderConfig): Promise<ProviderStatus> {
  const { state, subscribers, subscribersByDn } = await loadSettings(config);
  const stored = await withDatabase(state, (store) =>
    store.transaction((db) => ({
      queues: rows<Omit<QueueStatus, "configured">>(db, QUEUES, [dateIn(0)]),
      registrations: rows<Registration>(db, "SELECT dn, fingerprint, time FROM registrations ORDER BY time"),
    })),
  );
  const configured = subscribers.map(({ name }) => name);
  const names = new Set([...configured, ...stored.queues.map(({ subscriber }) => subscriber)]);
  return {
    queues: [...names].map((subscriber) => ({
      subscriber,
      configured: configured.includes(subscriber),
      files: 0,
      bytes: 0,
      ...stored.queues.find((queue) => queue.subscriber === subscriber),
    })),
    registrations: stored.registrations.map((registration) => ({
      ...registration,
      subscriber: subscribersByDn.get(keyOfName(registration.dn) ?? "")?.name,
    })),
  };
}
