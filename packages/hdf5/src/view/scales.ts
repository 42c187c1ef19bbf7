// What the attributes of dimension scales, and netCDF's own, say about a dataset.
import { decodeCell } from "@sciconv/model/internal";
import { Cursor } from "../cursor.ts";
import { readGlobalObject } from "../heap/global.ts";
import { DIMENSION_ID, DIMENSION_IDS, PLACEHOLDER, SCALE_CLASS } from "../netcdf4.ts";
import type { StoredAttribute } from "../object/attributes.ts";
import type { StoredDataset, StoredObject } from "../object/object.ts";
import type { Storage } from "../storage.ts";

export interface Scaling {
  /** It is a dimension scale, with this label. */
  readonly label?: string;
  /** It is there only to declare a dimension. */
  readonly isPlaceholder: boolean;
  /** netCDF's number for its dimension, and for those of its axes. */
  readonly id?: number;
  readonly ids?: readonly number[];
  /** For each axis, the addresses of the scales attached to it. */
  readonly attached?: readonly (readonly number[])[];
}

function named({ attributes }: StoredObject, wanted: string): StoredAttribute | undefined {
  return attributes.find(({ name }) => name === wanted);
}

async function textOf(storage: Storage, owner: StoredObject, name: string): Promise<string | undefined> {
  const { type, bytes } = named(owner, name) ?? {};
  if (!bytes || type?.class === "string") return bytes && decodeCell(bytes);
  if (type?.class !== "variable" || !type.isText || bytes.length !== type.size) return undefined;
  const object = await readGlobalObject(
    new Cursor(storage, "attribute", owner.address, bytes).skip(4),
    "string",
  );
  return object ? decodeCell(object.data) : "";
}

function integersOf(owner: StoredObject, name: string): number[] | undefined {
  const { type, bytes } = named(owner, name) ?? {};
  if (!bytes || type?.class !== "integer") return undefined;
  return Array.from({ length: bytes.length / type.size }, (_, index) => {
    const word = bytes.subarray(index * type.size, (index + 1) * type.size);
    return (type.order === "big" ? word : word.toReversed()).reduce((value, byte) => value * 256 + byte, 0);
  });
}

async function attachedScales(storage: Storage, dataset: StoredDataset): Promise<number[][] | undefined> {
  const { type, bytes } = named(dataset, "DIMENSION_LIST") ?? {};
  if (!bytes || type?.class !== "variable" || type.base.class !== "reference" || type.base.to !== "object")
    return undefined;
  const lists = new Cursor(storage, "list of dimension scales", dataset.address, bytes);
  const attached: number[][] = [];
  while (lists.left > 0) {
    const count = lists.uint(4);
    const pointer = lists.part(type.size - 4);
    const references = count ? await readGlobalObject(pointer, lists.what) : undefined;
    const all = references?.part(count * type.base.size);
    attached.push(
      all ? Array.from({ length: count }, () => all.part(type.base.size).optionalAddress() ?? 0) : [],
    );
  }
  return attached;
}

export async function readScaling(storage: Storage, dataset: StoredDataset): Promise<Scaling> {
  const isScale = (await textOf(storage, dataset, "CLASS")) === SCALE_CLASS;
  const label = isScale ? ((await textOf(storage, dataset, "NAME")) ?? "") : undefined;
  return {
    label,
    isPlaceholder: label?.startsWith(PLACEHOLDER) ?? false,
    id: integersOf(dataset, DIMENSION_ID)?.[0],
    ids: integersOf(dataset, DIMENSION_IDS),
    attached: await attachedScales(storage, dataset),
  };
}
