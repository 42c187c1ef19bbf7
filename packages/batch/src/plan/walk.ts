// Goes through the input tree. It holds the names of one folder and of those above it, never of the whole tree.
import type { Dirent, Stats } from "node:fs";
import { lstat, opendir, realpath, stat } from "node:fs/promises";
import { join } from "node:path";
import { attempt } from "@sciconv/model/node";
import { isWithin, OWN_FOLDER } from "../paths.ts";
import { fail, failure, type Setback, skip } from "../run/outcome.ts";
import type { Settings } from "../settings.ts";
import type { Filter } from "./filter.ts";

/** One folder's entries that the globs let through, by name. */
export interface Listing {
  /** Below the input folder: empty, or ending in a slash. */
  readonly prefix: string;
  readonly files: string[];
  readonly folders: string[];
  /** What cannot be converted. The folder itself has the empty name. */
  readonly others: [name: string, setback: Setback][];
}

type Kind = "file" | "folder" | Setback;

const FOLLOW = "Use --follow-links to follow it.";

function kindOf(entry: Dirent | Stats): Kind {
  return entry.isFile()
    ? "file"
    : entry.isDirectory()
      ? "folder"
      : skip("special", "it is a pipe, socket or device");
}

export class Walk {
  readonly #settings: Settings;
  readonly #filter: Filter;

  constructor(settings: Settings, filter: Filter) {
    this.#settings = settings;
    this.#filter = filter;
  }

  /** Each folder before those in it, in the order of their names. */
  listings(): AsyncGenerator<Listing> {
    return this.#descend("", [this.#settings.realInput], this.#filter.includes === undefined);
  }

  /** `trail` has the real paths of the folder and those above it. */
  async *#descend(prefix: string, trail: readonly string[], included: boolean): AsyncGenerator<Listing> {
    const listing: Listing = { prefix, files: [], folders: [], others: [] };
    try {
      await attempt("list", join(this.#settings.inputRoot, prefix), this.#list(listing, trail, included));
    } catch (error) {
      this.#settings.signal?.throwIfAborted();
      if (prefix === "") throw error;
      listing.others.push(["", failure(error)]);
    }
    listing.files.sort();
    listing.folders.sort();
    yield listing;
    for (const name of listing.folders) {
      const path = join(trail[0], name);
      const real = this.#settings.followLinks ? await realpath(path).catch(() => path) : path;
      const wanted = included || this.#filter.includes?.(prefix + name) === true;
      yield* this.#descend(`${prefix}${name}/`, [real, ...trail], wanted);
    }
  }

  async #list(
    { prefix, files, folders, others }: Listing,
    trail: readonly string[],
    included: boolean,
  ): Promise<void> {
    const { includes, excludes, reveals } = this.#filter;
    const { realOutput, signal } = this.#settings;
    for await (const entry of await opendir(trail[0], { bufferSize: 1024 })) {
      signal?.throwIfAborted();
      const { name } = entry;
      if (name.startsWith(OWN_FOLDER) || excludes(prefix + name)) continue;
      if (entry.isDirectory() && join(trail[0], name) === realOutput) continue;
      const wanted = included || includes?.(prefix + name);
      if (!wanted && entry.isFile()) continue;
      const hidden = name.startsWith(".") && !reveals(name);
      const kind = hidden
        ? skip("hidden", "it is hidden. To convert it, name it with --include.")
        : entry.isSymbolicLink() || name.includes("\ufffd")
          ? await this.#inspect(join(trail[0], name), trail)
          : kindOf(entry);
      if (kind === "folder") folders.push(name);
      else if (kind === "file") wanted && files.push(name);
      // A folder that we do not enter may hold what the globs ask for.
      else if (wanted || (!hidden && (entry.isDirectory() || kind.code === "folder-link")))
        others.push([name, kind]);
    }
  }

  async #inspect(path: string, trail: readonly string[]): Promise<Kind> {
    const { realInput, realOutput, followLinks } = this.#settings;
    const own = await lstat(path).catch(() => undefined);
    // Node puts U+FFFD for bytes that are not UTF-8, and the name then leads nowhere.
    if (!own && path.includes("\ufffd"))
      return fail("name", "its name is not UTF-8. Rename it, such as with convmv.");
    if (own && !own.isSymbolicLink()) return kindOf(own);
    try {
      const real = await attempt("follow the link", path, realpath(path));
      const kind = kindOf(await stat(real));
      const isOutput =
        isWithin(real, realOutput) && !(isWithin(real, realInput) && isWithin(realInput, realOutput));
      if (isOutput) return skip("link", "the link leads into the output folder");
      if (kind === "folder" && trail.some((above) => isWithin(above, real)))
        return skip("link", "the link leads to a folder that holds it");
      if (followLinks) return kind;
      if (kind === "folder") return skip("folder-link", `it is a link to a folder. ${FOLLOW}`);
      return isWithin(real, realInput) ? kind : skip("link", `the link leaves the input folder. ${FOLLOW}`);
    } catch (error) {
      return failure(error);
    }
  }
}
