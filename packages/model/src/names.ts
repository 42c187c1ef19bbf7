import { UsageError } from "./errors.ts";
import { nearestNames } from "./nearest.ts";

/** Hands out names that are unique in one namespace, by adding `_2`, `_3` and so on. */
export class Namespace {
  readonly #taken = new Set<string>();
  /** Where to resume counting, so that many repeats of one name do not take quadratic time. */
  readonly #next = new Map<string, number>();
  readonly #key: (name: string) => string;

  constructor(taken: Iterable<string> = [], key: (name: string) => string = (name) => name) {
    this.#key = key;
    for (const name of taken) this.reserve(name);
  }

  has(name: string): boolean {
    return this.#taken.has(this.#key(name));
  }

  reserve(name: string): void {
    this.#taken.add(this.#key(name));
  }

  claim(wanted: string): string {
    let name = wanted;
    let suffix = this.#next.get(wanted) ?? 2;
    while (this.has(name)) name = `${wanted}_${suffix++}`;
    if (name !== wanted) this.#next.set(wanted, suffix);
    this.reserve(name);
    return name;
  }

  /** Like `claim` for each, but no made-up name takes one that comes later in the list. */
  claimAll(wanted: readonly string[]): string[] {
    const firsts = wanted.map((name) => (this.has(name) ? undefined : this.claim(name)));
    return firsts.map((name, index) => name ?? this.claim(wanted[index]));
  }
}

/** What a name or path with `*` and `?` matches. */
export function patternOf(glob: string): RegExp {
  const source = glob
    .replace(/^\//, "")
    .replace(/[\\^$.+()[\]{}|]/g, "\\$&")
    .replace(/\*+/g, ".*")
    .replaceAll("?", ".");
  return new RegExp(`^${source}$`, "su");
}

const MAX_LISTED = 12;

/** Lists the names if they are few, and suggests the nearest. */
export function notFound(what: string, name: string, known: readonly string[]): UsageError {
  const nearest = nearestNames(String(name), known).map((it) => JSON.stringify(it));
  const isFew = known.length <= MAX_LISTED;
  const listed = isFew ? known : [...known.slice(0, MAX_LISTED), "..."];
  const hints = [
    known.length > 0 && (isFew || nearest.length === 0) && `Choose from: ${listed.join(", ")}`,
    nearest.length > 0 && `Did you mean ${nearest.join(" or ")}?`,
  ];
  return new UsageError(`there is no ${what} named ${JSON.stringify(name)}`, {
    hint: hints.filter(Boolean).join(". ") || undefined,
  });
}
