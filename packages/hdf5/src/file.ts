// One HDF5 file's objects, and the way from a link to the object that it names.
import { type ByteSource, wrongFormat } from "@sciconv/model/internal";
import type { Family } from "./family.ts";
import type { LinkTarget } from "./message/link.ts";
import { hasMessage, readObjectHeader } from "./object/header.ts";
import { readObject, type StoredGroup, type StoredObject } from "./object/object.ts";
import { SharedMessages } from "./object/shared.ts";
import { findSignature } from "./signature.ts";
import { atPlace, type Storage } from "./storage.ts";
import { readSuperblock, type Superblock } from "./superblock.ts";

/** The library's own limit on soft and external links in one path. */
const MAX_HOPS = 16;

export interface Located<T extends StoredObject = StoredObject> {
  readonly file: StoredFile;
  readonly object: T;
}

export class StoredFile {
  readonly storage: Storage;
  readonly superblock: Superblock;
  readonly family: Family;
  /** The first path to each object, by address, once the file has been walked. References are read through it. */
  readonly paths = new Map<number, string>();
  readonly #shared: SharedMessages;
  readonly #objects = new Map<number, Promise<StoredObject>>();

  private constructor(superblock: Superblock, shared: SharedMessages, family: Family) {
    this.storage = superblock.storage;
    this.superblock = superblock;
    this.family = family;
    this.#shared = shared;
  }

  static async open(source: ByteSource, family: Family): Promise<StoredFile> {
    const base = await findSignature(source, family.signal);
    if (base === undefined) throw await wrongFormat(source, "an HDF5 or netCDF-4 file");
    try {
      const superblock = await readSuperblock(source, base, family.signal);
      const { storage } = superblock;
      const extension =
        superblock.extension === undefined
          ? undefined
          : await readObjectHeader(storage, superblock.extension);
      if (extension && hasMessage(extension, "cache image"))
        throw storage.unsupported(
          "the metadata is stored as a cache image",
          '"h5clear -m" puts it in its usual place.',
        );
      const hasDriver =
        superblock.hasDriver || (extension !== undefined && hasMessage(extension, "driver info"));
      return new StoredFile({ ...superblock, hasDriver }, new SharedMessages(storage, extension), family);
    } catch (error) {
      throw atPlace(error, "superblock");
    }
  }

  /** The same object each time, so that two names for it can be told from two objects. */
  async at(address: number): Promise<Located> {
    const pending =
      this.#objects.get(address) ??
      readObjectHeader(this.storage, address).then((header) => readObject(header, this.#shared));
    this.#objects.set(address, pending);
    return { file: this, object: await pending };
  }

  root(): Promise<Located> {
    return this.at(this.superblock.root);
  }
}

/** Where a link of `group` leads: nowhere if it dangles, loops, or needs a file that we may not open. */
export async function follow(
  group: Located,
  target: LinkTarget,
  hops = { left: MAX_HOPS },
): Promise<Located | undefined> {
  if (target.kind === "hard") return group.file.at(target.address);
  if (target.kind === "custom" || hops.left-- === 0) return undefined;
  let place: Located | undefined = group;
  if (target.kind === "external") place = await (await group.file.family.file(target.file))?.root();
  else if (target.path.startsWith("/")) place = await group.file.root();
  for (const name of target.path.split("/")) {
    if (name === "" || name === ".") continue;
    const link = place?.object.kind === "group" ? linkNamed(place.object, name) : undefined;
    place = place && link && (await follow(place, link, hops));
  }
  return place;
}

const linksByName = new WeakMap<StoredGroup, Map<string, LinkTarget>>();

function linkNamed(group: StoredGroup, name: string): LinkTarget | undefined {
  const links = linksByName.get(group) ?? new Map(group.links.map((link) => [link.name, link.target]));
  linksByName.set(group, links);
  return links.get(name);
}
