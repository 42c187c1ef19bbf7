// h5wasm can declare few types, and no fill value, shuffle or dataset that is to be written later. The library
// inside it knows them all. So h5wasm declares an empty stand-in, whose header is then given the real description.
import { type ByteSink, type DataType, product } from "@sciconv/model/internal";
import { CHECKSUM_BYTES } from "../cursor.ts";
import { lookup3 } from "../lookup3.ts";
import { HAS_VALUE } from "../message/fill.ts";
import { MESSAGE, type MessageName, readObjectHeader } from "../object/header.ts";
import type { Storage } from "../storage.ts";
import { encodeDatatype, hasLists, sizeOf } from "./datatypes.ts";
import { Fields } from "./fields.ts";
import type { PlannedDataset } from "./plan.ts";

/** The type of the message that is free space. */
export const NIL = 0;
/** Type, size, flags and creation order, in a header that tracks the order. */
const MESSAGE_PREFIX_BYTES = 6;
const [DEFLATE, SHUFFLE] = [1, 2];
const OPTIONAL = 1;
export const [CONTIGUOUS, CHUNKED] = [1, 2];
const [ALLOCATE_LATE, ALLOCATE_BY_CHUNK] = [2, 3];
const [FILL_ALWAYS, FILL_NEVER, FILL_IF_SET] = [0, 4, 8];
const DESCRIBED: readonly MessageName[] = ["dataspace", "datatype", "fill value", "layout"];

function dataspace({ shape, unlimited }: PlannedDataset): Fields {
  const limits = shape.map((size, axis) => (unlimited[axis] ? Infinity : size));
  const simple = Number(shape.length > 0);
  return new Fields().uint(1, 2, shape.length, simple, simple).uint(8, ...shape, ...limits);
}

function fillValue({ type, chunk, fill }: PlannedDataset): Fields {
  // A contiguous dataset is written in full, so filling it first would only write it twice.
  const when = hasLists(type) ? FILL_ALWAYS : chunk ? FILL_IF_SET : FILL_NEVER;
  const fields = new Fields().uint(
    1,
    3,
    (chunk ? ALLOCATE_BY_CHUNK : ALLOCATE_LATE) | when | (fill ? HAS_VALUE : 0),
  );
  return fill ? fields.uint(4, fill.length).bytes(fill) : fields;
}

function layout({ type, shape, chunk }: PlannedDataset): Fields {
  if (!chunk) return new Fields().uint(1, 3, CONTIGUOUS).uint(8, Infinity, product(shape) * sizeOf(type));
  return new Fields()
    .uint(1, 3, CHUNKED, chunk.length + 1)
    .uint(8, Infinity)
    .uint(4, ...chunk, sizeOf(type));
}

export function isShuffled(type: DataType): boolean {
  return sizeOf(type) > 1 && type.kind !== "text";
}

function pipeline({ type }: PlannedDataset, level: number): Fields {
  const stages = [...(isShuffled(type) ? [[SHUFFLE, sizeOf(type)]] : []), [DEFLATE, level]];
  const fields = new Fields().uint(1, 2, stages.length);
  for (const [id, parameter] of stages) fields.uint(2, id, OPTIONAL, 1).uint(4, parameter);
  return fields;
}

function addMessage(into: Fields, type: number, body: Uint8Array): Fields {
  return into.uint(1, type).uint(2, body.length).uint(1, 0).uint(2, 0).bytes(body);
}

/** The messages that describe a dataset, ready for its header. */
export function describe(dataset: PlannedDataset): Uint8Array {
  const all = new Fields();
  addMessage(all, MESSAGE.dataspace, dataspace(dataset).done());
  addMessage(all, MESSAGE.datatype, encodeDatatype(dataset.type, dataset.utf8));
  addMessage(all, MESSAGE["fill value"], fillValue(dataset).done());
  if (dataset.level !== undefined)
    addMessage(all, MESSAGE["filter pipeline"], pipeline(dataset, dataset.level).done());
  return addMessage(all, MESSAGE.layout, layout(dataset).done()).done();
}

/** Takes a stand-in's own description out of its header, and puts `description` where its datatype was. */
export async function redescribe(
  storage: Storage,
  address: number,
  description: Uint8Array,
  file: ByteSink,
): Promise<void> {
  const { messages } = await readObjectHeader(storage, address);
  const described = messages.filter(({ type }) => DESCRIBED.some((name) => MESSAGE[name] === type));
  for (const block of new Set(described.map((message) => message.block))) {
    const { data, start } = block;
    const own = messages.filter((message) => message.block === block);
    const fields = new Fields().bytes(data.subarray(0, own[0].at - MESSAGE_PREFIX_BYTES));
    for (const message of own) {
      if (message.type === MESSAGE.datatype) fields.bytes(description);
      else if (message.type !== NIL && !described.includes(message))
        fields.bytes(data.subarray(message.at - MESSAGE_PREFIX_BYTES, message.at + message.length));
    }
    // All the free space goes into one message: the library rejects a block with both that and a gap.
    const free = data.length - CHECKSUM_BYTES - fields.done().length - MESSAGE_PREFIX_BYTES;
    const checksum = lookup3(addMessage(fields, NIL, new Uint8Array(free)).done());
    await file.write(start, fields.uint(CHECKSUM_BYTES, checksum).done());
  }
}
