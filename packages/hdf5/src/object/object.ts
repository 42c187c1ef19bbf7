// A group, dataset or committed datatype, from the messages of its header.
import type { Cursor } from "../cursor.ts";
import type { Stage } from "../filters/pipeline.ts";
import { readLocalHeap } from "../heap/local.ts";
import { type Dataspace, parseDataspace } from "../message/dataspace.ts";
import { type Datatype, parseDatatype } from "../message/datatype.ts";
import { parseFill, parseOldFill } from "../message/fill.ts";
import { type Layout, parseLayout } from "../message/layout.ts";
import type { StoredLink } from "../message/link.ts";
import { parsePipeline } from "../message/pipeline.ts";
import { readAttributes, type StoredAttribute } from "./attributes.ts";
import { readLinks } from "./group.ts";
import { hasMessage, type MessageName, type ObjectHeader } from "./header.ts";
import type { SharedMessages } from "./shared.ts";

/** A stretch of a dataset's bytes that is kept in a plain file. */
export interface ExternalPart {
  readonly file: string;
  readonly offset: number;
  readonly length: number;
}

interface Common {
  readonly address: number;
  readonly attributes: readonly StoredAttribute[];
}

export interface StoredGroup extends Common {
  readonly kind: "group";
  readonly links: readonly StoredLink[];
}

export interface StoredDataset extends Common {
  readonly kind: "dataset";
  readonly type: Datatype;
  readonly space: Dataspace;
  readonly layout: Layout;
  readonly pipeline: readonly Stage[];
  /** One element, if the dataset has a fill value of its own. */
  readonly fill: Uint8Array | undefined;
  readonly external: readonly ExternalPart[] | undefined;
}

export type StoredObject =
  StoredGroup | StoredDataset | (Common & { readonly kind: "datatype"; readonly type: Datatype });

/** Specification section IV.A.2.h. */
async function readExternalParts(message: Cursor): Promise<ExternalPart[]> {
  message.version(1);
  const count = message.skip(5).uint(2);
  const nameAt = await readLocalHeap(message.storage, message.address());
  return Array.from({ length: count }, () => ({
    file: nameAt(message.length()),
    offset: message.length(),
    length: message.optional(message.storage.lengthBytes) ?? Infinity,
  }));
}

async function readDataset(
  header: ObjectHeader,
  shared: SharedMessages,
): Promise<Omit<StoredDataset, keyof Common>> {
  const { storage, address } = header;
  const optional = async <T>(name: MessageName, parse: (message: Cursor) => T): Promise<T | undefined> => {
    const message = await shared.find(header, name);
    return message && parse(message);
  };
  const required = async <T>(name: MessageName, parse: (message: Cursor) => T): Promise<T> => {
    const parsed = await optional(name, parse);
    if (parsed === undefined) throw storage.damaged(`the dataset has no ${name} message`, address);
    return parsed;
  };
  const type = await required("datatype", parseDatatype);
  const fill = await (hasMessage(header, "fill value")
    ? optional("fill value", parseFill)
    : optional("old fill value", parseOldFill));
  if (fill && fill.length !== type.size)
    throw storage.damaged(`the fill value has ${fill.length} bytes, but the type has ${type.size}`, address);
  return {
    kind: "dataset",
    type,
    fill,
    space: await required("dataspace", parseDataspace),
    layout: await required("layout", parseLayout),
    pipeline: (await optional("filter pipeline", parsePipeline)) ?? [],
    external: await optional("external files", readExternalParts),
  };
}

export async function readObject(header: ObjectHeader, shared: SharedMessages): Promise<StoredObject> {
  const has = (name: MessageName): boolean => hasMessage(header, name);
  const common = { address: header.address, attributes: await readAttributes(header, shared) };
  if (has("symbol table") || has("link info"))
    return { ...common, kind: "group", links: await readLinks(header) };
  if (has("dataspace") || has("layout")) return { ...common, ...(await readDataset(header, shared)) };
  const type = await shared.find(header, "datatype");
  if (type) return { ...common, kind: "datatype", type: parseDatatype(type) };
  throw header.storage.damaged("the object is neither a group, a dataset nor a datatype", header.address);
}
