// Every name in a file. An object with several names appears under each, unless that would loop.
import { checkpoint, isOverall, type Link, type Refusal, SciconvError } from "@sciconv/model/internal";
import { follow, type Located, type StoredFile } from "../file.ts";
import type { LinkTarget } from "../message/link.ts";
import type { StoredObject } from "../object/object.ts";
import { atPlace } from "../storage.ts";

/**
 * Groups that link to each other can have exponentially many paths.
 * Beyond this many objects inside linked groups, links to groups are only listed.
 */
const MAX_REPEATS = 20_000;

export interface Entry<T extends StoredObject = StoredObject> extends Located<T> {
  readonly name: string;
  readonly path: string;
  readonly parent: Entry | undefined;
  readonly children: Entry[];
}

export interface Tree {
  readonly root: Entry;
  /** Parents first. */
  readonly entries: readonly Entry[];
  readonly links: readonly Link[];
  readonly refused: Refusal[];
}

export function* ancestorsOf(entry: Entry): Generator<Entry> {
  for (let above = entry.parent; above; above = above.parent) yield above;
}

/** The refusal for an error of ours. Any other is thrown on. */
export function refusalOf(path: string, place: string, error: unknown): Refusal {
  if (!(error instanceof SciconvError) || error.code === "io" || error.code === "usage" || isOverall(error))
    throw error;
  return { path, error: atPlace(error, place) as SciconvError };
}

interface Repeat {
  readonly parent: Entry;
  /** Its place among the parent's links. */
  readonly position: number;
  readonly name: string;
  readonly target: LinkTarget;
}

class Walker {
  readonly entries: Entry[] = [];
  readonly links: Link[] = [];
  readonly refused: Refusal[] = [];
  /** Links that wait until every object has its own path. */
  readonly repeats: Repeat[] = [];
  readonly #positions = new Map<Entry, number>();
  #copies = 0;

  /** `isCopy` says that a link led here, and that the object is or will be listed in its own place too. */
  async enter(
    found: Located,
    parent: Entry | undefined,
    name: string,
    position: number,
    isCopy: boolean,
  ): Promise<Entry> {
    const { file, object } = found;
    const path = pathOf(parent, name);
    await checkpoint(file.family.signal);
    const depth = parent ? [...ancestorsOf(parent)].length + 1 : 0;
    file.storage.limit("nesting", depth, `groups nest ${depth} deep`);
    // Each name of an object gets its own attributes and columns.
    const members = object.kind === "dataset" && object.type.class === "compound" ? object.type.members : [];
    const links = object.kind === "group" ? object.links : [];
    // An axis without a scale becomes a dimension of its own.
    const axes = object.kind === "dataset" ? object.space.shape.length : 0;
    file.storage.take({
      objects: links.length + members.length,
      attributes: object.attributes.length + 4 * axes,
      bytes: path.length,
    });
    const entry: Entry = { file, object, name, path, parent, children: [] };
    if (!file.paths.has(object.address)) file.paths.set(object.address, path);
    if (isCopy) this.#copies += links.length;
    this.entries.push(entry);
    this.#positions.set(entry, position);
    parent?.children.push(entry);
    for (const [at, link] of links.entries()) {
      const { target } = link;
      const repeat = { parent: entry, position: at, ...link };
      if (isCopy) await this.repeat(repeat, false);
      else if (target.kind !== "hard" || file.paths.has(target.address)) this.repeats.push(repeat);
      else
        await this.#guarded(repeat, async () =>
          this.enter(await file.at(target.address), entry, link.name, at, false),
        );
    }
    return entry;
  }

  async #guarded({ parent, name }: Repeat, work: () => Promise<unknown>): Promise<void> {
    const path = pathOf(parent, name);
    await work().catch((error: unknown) => this.refused.push(refusalOf(path, `object ${path}`, error)));
  }

  repeat(repeat: Repeat, listed: boolean): Promise<void> {
    const { parent, name, position, target } = repeat;
    const { family } = parent.file;
    const path = pathOf(parent, name);
    return this.#guarded(repeat, async () => {
      const found = await follow(parent, target);
      const loops = [parent, ...ancestorsOf(parent)].some(({ object }) => object === found?.object);
      const followed =
        found !== undefined && !loops && (found.object.kind !== "group" || this.#copies < MAX_REPEATS);
      if (target.kind === "custom") {
        family.warnings.add(
          path,
          `it is a link of the custom kind ${target.number}, which sciconv cannot follow`,
          true,
        );
        return;
      }
      const to = target.kind === "hard" ? (parent.file.paths.get(target.address) ?? "") : target.path;
      const file = target.kind === "external" ? target.file : undefined;
      if (listed || !followed)
        this.links.push({
          path,
          kind: target.kind,
          target: to,
          ...(file !== undefined && { file }),
          followed,
        });
      if (followed) await this.enter(found, parent, name, position, true);
      else if (found && !loops)
        family.warnings.add("/", `its links repeat over ${MAX_REPEATS} objects; the rest are only listed`);
      else if (file !== undefined && !found)
        family.warnings.add(path, `it is a link to ${to} in the file ${file}, ${family.absence}`, true);
      else if (!found) family.warnings.add(path, `it is a link to ${to}, which does not exist`);
    });
  }

  sortChildren(): void {
    const position = (entry: Entry): number => this.#positions.get(entry) ?? 0;
    for (const { children } of this.entries) children.sort((a, b) => position(a) - position(b));
  }
}

function pathOf(parent: Entry | undefined, name: string): string {
  return `${parent?.parent ? parent.path : ""}/${name}`;
}

export async function walk(file: StoredFile): Promise<Tree> {
  const top = await file.root().catch((error: unknown) => {
    throw atPlace(error, "group /");
  });
  if (top.object.kind !== "group")
    throw atPlace(file.storage.damaged("the root is not a group", top.object.address), "object /");
  const walker = new Walker();
  const root = await walker.enter(top, undefined, "", 0, false);
  for (const repeat of walker.repeats) await walker.repeat(repeat, true);
  walker.sortChildren();
  const { entries, links, refused } = walker;
  return { root, entries, links, refused };
}
