/** What provider and subscriber agree on (Table 5-3 of the ICD). A subscriber's own values override the provider's. */
interface Parameters {
  /** The most entries in a file list. Default: 10000. */
  readonly maxFiles?: number;
  /** The most downloads at once; more get 429. Default: 5. */
  readonly maxDownloads?: number;
  /** More get 429. Default: no limit. */
  readonly maxRequestsPerSecond?: number;
  /** Default: 180. */
  readonly expiryDays?: number;
  /** Default: sha256. */
  readonly checksum?: "md5" | "sha256" | "sha384" | "sha512";
}

interface SubscriberConfig extends Parameters {
  /** Names its queue. */
  readonly name: string;
  /** The subject of its certificate, or of each of them. */
  readonly dn: string | readonly string[];
  /** The tags that it may ask for, with the values that it is sent, or "*" for any. Default: everything. */
  readonly tags?: Readonly<Record<string, string | readonly string[]>>;
}

interface OutgoingConfig {
  readonly folder: string;
  readonly tags?: Readonly<Record<string, string>>;
  /** Default: all whose tags allow it. */
  readonly subscribers?: readonly string[];
  /** How long a file must stay unchanged before it is staged. Default: 5. */
  readonly settleSeconds?: number;
  /** Remove a file from the folder once every subscriber has acknowledged it. */
  readonly removeDelivered?: boolean;
}

/** The content of a configuration file. Paths are relative to that file, or else to the working folder. */
export interface ProviderConfig extends Parameters {
  /** Default: 127.0.0.1. */
  readonly host?: string;
  /** Default: 8443. 0 takes any free port. */
  readonly port?: number;
  /** Default: /sdtp/v1. */
  readonly basePath?: string;
  /** The path of the provider's certificate, in PEM, with any intermediate ones after it. */
  readonly cert: string;
  /** The path of its private key. */
  readonly key: string;
  /** A file whose first line unlocks the key. */
  readonly passphraseFile?: string;
  /** The authorities whose client certificates are accepted. */
  readonly ca: string;
  /** Their lists of revoked certificates. */
  readonly crl?: string;
  /** The folder for the queues and the staged copies. */
  readonly state: string;
  /** The lowest id to give out from now on. */
  readonly firstFileId?: number;
  readonly subscribers: readonly SubscriberConfig[];
  /** When `PUT /register` is open, as ISO 8601 times with a zone, and its status on success. Default: never, 204. */
  readonly register?: { readonly from?: string; readonly until: string; readonly status?: 200 | 201 | 204 };
  /** Folders whose files are staged as they appear. */
  readonly outgoing?: readonly OutgoingConfig[];
}
