// What a file may make us do. See docs/limits.md.
import { type ErrorDetails, type SciconvError, UnsupportedError, UsageError } from "../errors.ts";
import { rejectUnknownOptions } from "../selection.ts";

/** Each is a positive number. `Infinity` stands for the most that sciconv can do. */
export interface Limits {
  /** Bytes of one header. Default: 256 MiB. */
  readonly header?: number;
  /** HDUs, groups, variables, columns, dimensions and links in a file. Default: a million. */
  readonly objects?: number;
  /** Bytes of memory that a file's metadata is reckoned to need. Default: the size of the JavaScript heap. */
  readonly memory?: number;
  /** Depth of groups, and of types. Default: 256. */
  readonly nesting?: number;
  /** Dimensions of one variable. Default: 1024. */
  readonly rank?: number;
  /** Bytes of one tile, chunk, plane or element, unpacked. Default: 1 GiB. */
  readonly tile?: number;
  /** How many times its own size a file may unpack or convert to. A file counts as at least 1 MiB. Default: 10,000. */
  readonly expansion?: number;
  /** Bytes that one `read` returns. Default: 4 GiB. */
  readonly read?: number;
}

export type LimitName = keyof Limits;

/** The default of each, and the most that strings, arrays, the stack and the codecs allow. */
export const LIMITS: Readonly<Record<LimitName, { readonly usual: number; readonly most: number }>> = {
  header: { usual: 256 << 20, most: 500 << 20 },
  objects: { usual: 1e6, most: Infinity },
  memory: { usual: Infinity, most: Infinity },
  nesting: { usual: 256, most: 1000 },
  rank: { usual: 1024, most: Infinity },
  tile: { usual: 1 << 30, most: 2 ** 31 - 1 },
  expansion: { usual: 10_000, most: Infinity },
  read: { usual: 2 ** 32 - 1, most: Infinity },
};

/** The input asks for more than one of the limits allows. */
export class LimitError extends UnsupportedError {
  /** The member of the option `limits` to raise. */
  readonly limit: LimitName;

  constructor(reason: string, details: ErrorDetails & { readonly limit: LimitName }) {
    super(reason, details);
    this.limit = details.limit;
  }
}

/** Whether the file as a whole is too much, so that it is no use going on to its next part. */
export function isOverall(error: unknown): boolean {
  return error instanceof LimitError && (error.limit === "objects" || error.limit === "memory");
}

/** The reason of an error, and if it is a limit, how to raise that. */
export function withRemedy(error: SciconvError): string {
  return error instanceof LimitError ? `${error.reason}. ${error.hint}` : error.reason;
}

/** The limits cannot know how much memory the machine has to spare. Any other error is returned as it is. */
export function typedIfOutOfMemory(cause: unknown): unknown {
  if (!(cause instanceof RangeError && /allocation failed|Invalid string length/i.test(cause.message)))
    return cause;
  return new LimitError(`there is not enough memory (${cause.message})`, { limit: "memory", cause });
}

export function checkLimits(limits: Limits = {}): void {
  rejectUnknownOptions(limits, Object.keys(LIMITS), "limits");
  for (const [name, value] of Object.entries(limits)) {
    if (value !== undefined && !(typeof value === "number" && value > 0))
      throw new UsageError(`${name} must be a positive number, not ${value}`, { place: "limits" });
  }
}
