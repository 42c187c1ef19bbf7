import type { LogEntry } from "../log.ts";

/** Times are in seconds. */
export interface ConnectOptions {
  /** The path of the subscriber's certificate, in PEM. */
  readonly cert: string;
  /** The path of its private key. */
  readonly key: string;
  /** The authorities to trust for the provider's certificate. Default: the well-known ones. */
  readonly ca?: string;
  /** A file whose first line unlocks the key. */
  readonly passphraseFile?: string;
  /** For a provider that asks for the certificate by renegotiating, which TLS 1.3 cannot do. */
  readonly tlsMax?: "1.2" | "1.3";
  /** How long the provider may stay silent. Default: 300. */
  readonly timeout?: number;
  /** Further tries after a failure. Default: 3. */
  readonly retries?: number;
  /** The wait before the first of them, which then doubles up to a minute. Default: 1. */
  readonly retryDelay?: number;
  /** Further tries of a request that is answered with 429. Default: 10. */
  readonly busyRetries?: number;
  readonly signal?: AbortSignal;
  readonly onLog?: (entry: LogEntry) => void;
}

/** Which entries of the queue are wanted. */
export interface ListOptions extends ConnectOptions {
  /** Only the entries that have all of these. */
  readonly tags?: Readonly<Record<string, string>>;
  /** The most entries to ask for at a time. Default: what the provider has agreed. */
  readonly maxfile?: number;
  /** Pass over the entries up to and including this one. */
  readonly startfileid?: number;
}

/** The options of `pull`. Times are in seconds. */
export interface PullOptions extends ListOptions {
  /** The folder for the files. */
  readonly out: string;
  /** Go through the queue once, instead of polling until the signal aborts. */
  readonly once?: boolean;
  /** Downloads at once. Default: 5. */
  readonly parallel?: number;
  /** The waits between empty polls. Defaults: 1, 300 and 3600. */
  readonly pollShort?: number;
  readonly pollMedium?: number;
  readonly pollLong?: number;
  /** Empty polls before the next longer wait is used. Default: 3. */
  readonly emptyPolls?: number;
  /** How long a file stays set aside before it is tried again. Default: 3600. */
  readonly asideWait?: number;
  /** False takes the members of a group one by one, as they come. */
  readonly groups?: boolean;
  /** How long a group may be incomplete before that is an error. Default: 3600. */
  readonly groupWait?: number;
  /**
   * Called for one file at a time, when it is in place but not yet acknowledged, and so again after a crash.
   * The files that it writes into the empty `folder` are put beside the original.
   */
  readonly derive?: (path: string, folder: string) => Promise<void>;
}

export interface Failure {
  readonly fileid?: number;
  readonly name?: string;
  readonly reason: string;
}

/** What `pull` did. */
export interface PullResult {
  /** How many files were acknowledged. */
  readonly received: number;
  /** Not acknowledged, so still in the provider's queue. */
  readonly setAside: readonly Failure[];
  /** Received, but `derive` failed. */
  readonly notDerived: readonly Failure[];
}
