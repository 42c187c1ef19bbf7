/** One entry of a file list: Table 3-1 of the ICD. */
export interface FileEntry {
  /** The provider's number for it. Ids rise along the queue. */
  readonly fileid: number;
  readonly name: string;
  /** Such as `sha256:f4c9…`. */
  readonly checksum: string;
  /** In bytes. */
  readonly size: number;
  /** The last day on which it can be fetched. */
  readonly expires?: string;
  readonly tags: Readonly<Record<string, string>>;
  /** Whatever else the provider says of it, such as its `group`. */
  readonly extra?: Readonly<Record<string, unknown>>;
}

export const MAX_FILE_ID = 10 ** 15 - 1;

export const TRANSACTION_HEADER = "SDTP-TransactionID";

/** Our own temporary files start with this. */
export const RESERVED_PREFIX = ".sciconv-";

/** Why a name cannot be that of a file in the subscriber's folder, if it cannot. */
export function nameProblem(name: string): string | undefined {
  if (name === "" || name === "." || name === "..") return "it is not a file name";
  if (/[/\\]/.test(name)) return "it holds a path separator";
  if (/[\p{Cc}\p{Cs}]/u.test(name)) return "it holds a control character or broken Unicode";
  if ([...name].length > 256) return "it is longer than 256 characters";
  if (name.toLowerCase().startsWith(RESERVED_PREFIX))
    return `names that start with ${RESERVED_PREFIX} are reserved`;
  return undefined;
}
