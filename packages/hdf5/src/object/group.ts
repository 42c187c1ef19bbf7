// A group's links: in a symbol table (III.B and III.C), in its header, or in dense storage.
import { groupLeaves } from "../btree/version-1.ts";
import type { Cursor } from "../cursor.ts";
import { readLocalHeap } from "../heap/local.ts";
import { parseLink, type StoredLink } from "../message/link.ts";
import { byName, readDense } from "./dense.ts";
import { bodyOf, messagesOf, type ObjectHeader } from "./header.ts";

const SOFT_LINK_ENTRY = 2;
const NAME_HASH_BYTES = 4;
const LINK_BYTES = 32;

async function readSymbolTable(message: Cursor): Promise<StoredLink[]> {
  const { storage } = message;
  const what = "symbol table node";
  const leaves = await groupLeaves(storage, message.address());
  const nameAt = await readLocalHeap(storage, message.address());
  const entryBytes = storage.lengthBytes + storage.addressBytes + 24;
  const links: StoredLink[] = [];
  for (const address of leaves) {
    const prefix = (await storage.read(what, address, 8)).signature("SNOD");
    prefix.version(1);
    const count = prefix.skip(1).uint(2);
    const node = (await storage.read(what, address, 8 + count * entryBytes)).skip(8);
    for (let index = 0; index < count; index++) {
      const entry = node.part(entryBytes);
      const name = nameAt(entry.length());
      const object = entry.part(storage.addressBytes);
      const isSoft = entry.uint(4) === SOFT_LINK_ENTRY;
      const path = isSoft ? nameAt(entry.skip(4).uint(4)) : "";
      // Any number of names can share the bytes of one.
      storage.take({ bytes: name.length + path.length + LINK_BYTES });
      links.push({
        name,
        target: isSoft ? { kind: "soft", path } : { kind: "hard", address: object.address() },
      });
    }
  }
  return links;
}

/** In the order of creation if the group tracks it, else by name. */
export async function readLinks(header: ObjectHeader): Promise<StoredLink[]> {
  const [table] = messagesOf(header, "symbol table");
  const links = table
    ? await readSymbolTable(bodyOf(table, "symbol table"))
    : messagesOf(header, "link").map((message) => parseLink(bodyOf(message, "link")));
  const { heap, records, tracksOrder } = await readDense(header, "link info");
  for (const record of records) {
    const message = await heap?.object(record.skip(NAME_HASH_BYTES), "link message");
    if (!message) continue;
    header.storage.take({ bytes: message.data.length + LINK_BYTES });
    links.push(parseLink(message));
  }

  links.sort(byName);
  const odd = links.find(({ name }, index) => name === "" || name === links[index + 1]?.name);
  if (odd) {
    const fault = odd.name ? `two links named ${odd.name}` : "a link with no name";
    throw header.storage.damaged(`the group has ${fault}`, header.address);
  }
  return tracksOrder ? links.sort((a, b) => (a.order ?? 0) - (b.order ?? 0)) : links;
}
