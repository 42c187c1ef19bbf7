// Holds one input to the limits. Every parser finds it through the source that it reads.
import { heapBytes } from "#platform";
import type { ErrorDetails } from "../errors.ts";
import { checkLimits, LIMITS, LimitError, type LimitName, type Limits } from "./limits.ts";

/** Or a small file with a large array that was never written would be refused. */
const LEAST_STORED_BYTES = 1 << 20;

/** Heap that a conversion takes for each, in the costliest pair of formats. `scripts/large.js` checks these. */
const COST = { objects: 12_000, attributes: 1200, bytes: 8 };
/** Heap that is taken before any file is opened. */
const BASE_BYTES = 32 << 20;
/** Below this no heap is too small, and start-up does not pay for asking. */
const TRIFLING_BYTES = 4 << 20;

/** Metadata that a parser is about to build. */
export type Metadata = Partial<typeof COST>;

type Where = Pick<ErrorDetails, "file" | "place" | "offset">;

function costOf({ objects = 0, attributes = 0, bytes = 0 }: Metadata): number {
  return objects * COST.objects + attributes * COST.attributes + bytes * COST.bytes;
}

export class Guard {
  /** The other files that the input is made of. */
  readonly otherFiles: string[] = [];
  readonly #given: Limits;
  /** As the input lies on the disk, with those files. */
  #storedBytes: number;
  #objects = 0;
  #memory = 0;
  #unpacked = 0;

  constructor(limits: Limits = {}, storedBytes = Infinity) {
    checkLimits(limits);
    this.#given = Object.fromEntries(Object.entries(limits).filter(([, value]) => value !== undefined));
    this.#storedBytes = storedBytes;
  }

  /** For another reading of the same input. */
  renewed(limits: Limits = {}): Guard {
    return new Guard({ ...this.#given, ...new Guard(limits).#given }, this.#storedBytes);
  }

  /** The heap that the metadata so far is reckoned to need. */
  get memory(): number {
    return BASE_BYTES + this.#memory;
  }

  addFile(name: string, bytes: number): void {
    this.otherFiles.push(name);
    this.#storedBytes += bytes;
  }

  limit(name: LimitName): number {
    return Math.min(this.#given[name] ?? LIMITS[name].usual, LIMITS[name].most);
  }

  /** `claim` says what is too much, as in "its tiles take 9 bytes". `needed` is the limit that would do, if known. */
  refusal(name: LimitName, claim: string, where: Where, needed?: number, otherWay = ""): LimitError {
    const limit = this.limit(name);
    const raise =
      Math.max(limit + 1, needed ?? 0) > LIMITS[name].most
        ? `It cannot be raised beyond ${LIMITS[name].most}.`
        : `If the file is sound, raise it with --limit ${name}=${needed ?? "N"} (the option limits.${name}).`;
    const hint = `${raise} ${otherWay}`.trim();
    return new LimitError(`${claim}, and the ${name} limit is ${limit}`, { ...where, hint, limit: name });
  }

  check(name: LimitName, amount: number, claim: string, where: Where): void {
    if (amount > this.limit(name)) throw this.refusal(name, claim, where, amount);
  }

  /** `subject` is such as "its values take". */
  checkExpansion(bytes: number, subject: string, where: Where, otherWay?: string): void {
    const times = Math.ceil(bytes / Math.max(LEAST_STORED_BYTES, this.#storedBytes));
    if (times <= this.limit("expansion")) return;
    const size = this.#storedBytes < LEAST_STORED_BYTES ? "1 MiB" : "the file's size";
    throw this.refusal(
      "expansion",
      `${subject} ${bytes} bytes, ${times} times ${size}`,
      where,
      times,
      otherWay,
    );
  }

  /** For whoever goes through the file part by part. A part that is refused does not count. */
  unpack(bytes: number, where: Where = {}): void {
    this.checkExpansion(this.#unpacked + bytes, "the values up to its end take", where);
    this.#unpacked += bytes;
  }

  /** Adds to the file's totals. */
  take(metadata: Metadata, where: Where): void {
    this.foresee(metadata, where);
    this.#objects += metadata.objects ?? 0;
    this.#memory += costOf(metadata);
  }

  /** Throws if `take` would. */
  foresee(metadata: Metadata, where: Where): void {
    const objects = this.#objects + (metadata.objects ?? 0);
    if (objects > this.limit("objects"))
      throw this.refusal("objects", `the file has at least ${objects} objects`, where);
    const memory = this.#memory + costOf(metadata);
    const stated = this.#given.memory;
    if (memory <= (stated ?? TRIFLING_BYTES)) return;
    const claim = `the file's metadata needs at least ${memory} bytes of memory`;
    if (stated !== undefined) throw this.refusal("memory", claim, where);
    const room = heapBytes() - BASE_BYTES;
    if (memory <= room) return;
    throw new LimitError(`${claim}, and the heap has room for ${Math.max(0, room)}`, {
      ...where,
      limit: "memory",
      hint: "Give Node more with NODE_OPTIONS=--max-old-space-size=MEGABYTES, or try regardless with --limit memory=none (the option limits.memory).",
    });
  }
}

const guards = new WeakMap<object, Guard>();

/** `holder` is a source, or the reader of a variable. */
export function setGuard<T extends object>(holder: T, guard: Guard): T {
  guards.set(holder, guard);
  return holder;
}

/** What did not come from an input has the default limits. */
export function guardOf(holder: object): Guard {
  return guards.get(holder) ?? new Guard();
}
