// Specification section IV.A.2.m, for attributes in the header and in dense storage.
import { decodeCell, product } from "@sciconv/model/internal";
import { type Cursor, roundUp8 } from "../cursor.ts";
import { type Dataspace, parseDataspace } from "../message/dataspace.ts";
import { type Datatype, parseDatatype } from "../message/datatype.ts";
import { byName, readDense } from "./dense.ts";
import { bodyOf, messagesOf, type ObjectHeader } from "./header.ts";
import { IS_SHARED, type SharedMessages } from "./shared.ts";

const [SHARED_TYPE, SHARED_SPACE] = [1, 2];
const HEAP_ID_BYTES = 8;

export interface StoredAttribute {
  readonly name: string;
  readonly type: Datatype;
  readonly space: Dataspace;
  readonly bytes: Uint8Array;
}

async function parseAttribute(message: Cursor, shared: SharedMessages): Promise<StoredAttribute> {
  const version = message.version(1, 3);
  const flags = message.uint(1) * Number(version > 1);
  const lengths = message.uints(3, 2);
  if (version === 3) message.skip(1);
  const [label, storedType, storedSpace] = lengths.map((length) =>
    message.part(version === 1 ? roundUp8(length) : length),
  );
  const type = parseDatatype(await shared.resolve(storedType, (flags & SHARED_TYPE) !== 0, "datatype"));
  const space = parseDataspace(await shared.resolve(storedSpace, (flags & SHARED_SPACE) !== 0, "dataspace"));
  const bytes = message.bytes(space.isNull ? 0 : product(space.shape) * type.size);
  message.storage.take({ bytes: message.data.length });
  return { name: decodeCell(label.data), type, space, bytes };
}

/** In the order of creation, as far as the file tells it. */
export async function readAttributes(
  header: ObjectHeader,
  shared: SharedMessages,
): Promise<StoredAttribute[]> {
  const found: (StoredAttribute & { readonly order: number })[] = [];
  for (const message of messagesOf(header, "attribute")) {
    const body = await shared.resolve(
      bodyOf(message, "attribute"),
      (message.flags & IS_SHARED) !== 0,
      "attribute",
    );
    found.push({ ...(await parseAttribute(body, shared)), order: message.order ?? found.length });
  }
  const { heap, records, tracksOrder } = await readDense(header, "attribute info");
  for (const record of heap ? records : []) {
    const id = record.part(HEAP_ID_BYTES);
    const body = await (record.uint(1) & IS_SHARED
      ? shared.inHeap(id, "attribute")
      : heap?.object(id, "attribute message"));
    if (body)
      found.push({ ...(await parseAttribute(body, shared)), order: tracksOrder ? record.uint(4) : 0 });
  }
  if (new Set(found.map(({ name }) => name)).size < found.length)
    throw header.storage.damaged("the object has two attributes of one name", header.address);
  return found.sort((a, b) => a.order - b.order || byName(a, b));
}
