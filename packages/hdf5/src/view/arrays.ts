// A dataset as a variable or, if it is a list of compounds, as a table.

import {
  type Attributes,
  type Block,
  type BlockReader,
  createTable,
  createVariable,
  DEFAULT_FILL,
  type Dimension,
  encodeNumbers,
  isInteger,
  isNumeric,
  markedUnsigned,
  Namespace,
  NUMERIC_SIZE,
  type NumericKind,
  otherSign,
  packed,
  product,
  type Scalar,
  type Storage,
  splitElements,
  type Table,
  type Variable,
  withSign,
} from "@sciconv/model/internal";
import { paddedReader } from "../data/stored-elements.ts";
import { decoderFor, memberDecoders } from "../elements/datatypes.ts";
import type { Decoder, Surroundings } from "../elements/decoder.ts";
import { stageName } from "../filters/pipeline.ts";
import { sameType } from "../message/datatype.ts";
import type { StoredDataset } from "../object/object.ts";
import { atPlace } from "../storage.ts";

export interface ArrayParts {
  readonly name: string;
  /** Names it in errors. */
  readonly place: string;
  readonly dataset: StoredDataset;
  readonly elements: BlockReader;
  readonly attributes: Attributes;
  /** Undefined for an axis that has no dimension scale. */
  readonly shared: readonly (Dimension | undefined)[];

  readonly surroundings: Surroundings;
}

/** Declares a dimension that the file has no name for. */
type Declare = (name: string, size: number, unlimited?: boolean) => Dimension;

export function declarer(declared: Dimension[], taken: Namespace): Declare {
  return (name, size, unlimited) => {
    const dimension = { name: taken.claim(name), size, anonymous: true, ...(unlimited && { unlimited }) };
    declared.push(dimension);
    return dimension;
  };
}

function defaultFillOf(kind: string): Scalar | undefined {
  return isNumeric(kind) && kind !== "float16" ? DEFAULT_FILL[kind] : undefined;
}

/** What stands beyond the end of a dataset that is shorter than its dimension. */
function fillOf({ dataset, surroundings }: ArrayParts): Uint8Array {
  const { type, attributes, fill } = dataset;
  const stated = attributes.find(({ name }) => name === "_FillValue");
  if (stated?.bytes.length === type.size && sameType(stated.type, type)) return stated.bytes;
  const { kind } = decoderFor(type, surroundings).type;
  const usual = defaultFillOf(kind);
  const isPlain =
    (type.class === "integer" || type.class === "float") && type.size === NUMERIC_SIZE[kind as NumericKind];
  if (fill || usual === undefined || !isPlain) return fill ?? new Uint8Array(type.size);
  return encodeNumbers(kind as NumericKind, [usual], type.order === "big" ? "big" : "little");
}

function isShort({ dataset, shared }: ArrayParts): boolean {
  return shared.some((dimension, axis) => dimension && dimension.size > dataset.space.shape[axis]);
}

/** A reader for each decoder of the dataset's elements. They share what they read. */
function readersOf(parts: ArrayParts): (decoder: Decoder) => BlockReader {
  const { dataset, place } = parts;
  const { size } = dataset.type;
  const elements = isShort(parts)
    ? paddedReader(parts.elements, dataset.space.shape, fillOf(parts))
    : parts.elements;
  const placed = <T>(work: Promise<T>): Promise<T> =>
    work.catch((error: unknown) => {
      throw atPlace(error, place);
    });
  const placeLists = (block: Block): Block => {
    if (block.form === "members") return { ...block, members: block.members.map(placeLists) };
    return block.form === "list"
      ? { ...block, items: (...args) => placed(block.items(...args).then(placeLists)) }
      : block;
  };
  return ({ type, shape, decode }) => {
    const read: BlockReader["read"] = async (region, batch) => {
      const count = product(region.count);
      const load = async (): Promise<Uint8Array> => packed(await elements.read(region, batch), batch);
      const bytes = count
        ? await batch.once(elements, `${region.start} ${region.count} ${region.step}`, load)
        : new Uint8Array(0);
      return placeLists(await decode({ bytes, count, stride: size }, batch));
    };
    // A member costs whole elements.
    const rowBytes =
      dataset.type.class === "compound" ? size * product(dataset.space.shape.slice(1)) : undefined;
    const whole: BlockReader = {
      rowBytes,
      tile: elements.tile,
      read: (region, batch) => placed(read(region, batch)),
    };
    return shape.length ? splitElements(whole, type, shape) : whole;
  };
}

function storageOf({ layout, pipeline }: StoredDataset): Storage | undefined {
  return layout.class === "chunked" ? { filters: pipeline.map(stageName), chunk: layout.chunk } : undefined;
}

export function variableOf(parts: ArrayParts, declare: Declare): Variable {
  const { name, dataset, shared } = parts;
  const { space } = dataset;
  const decoder = decoderFor(dataset.type, parts.surroundings);
  const { kind } = decoder.type;
  const unsigned =
    isInteger(kind) && kind.startsWith("int") && markedUnsigned(parts.attributes)
      ? otherSign(kind)
      : undefined;
  const dimensions = [...(space.isNull ? [0] : space.shape), ...decoder.shape].map(
    (size, axis) => shared[axis] ?? declare(`${name}_dim${axis}`, size, space.limits[axis] === Infinity),
  );
  // Bytes have too few values to give one up by default.
  const hasDefault = parts.surroundings.variant === "netcdf4" && !unsigned && dataset.type.size > 1;
  return createVariable({
    name,
    type: unsigned ? { kind: unsigned } : decoder.type,
    dimensions,
    attributes: unsigned ? withSign(parts.attributes, kind, unsigned) : parts.attributes,
    defaultFill: hasDefault ? defaultFillOf(kind) : undefined,
    reader: readersOf(parts)(decoder),
    storage: storageOf(dataset),
  });
}

/** Undefined if the dataset is not a list of compounds. */
export function tableOf(parts: ArrayParts): Table | undefined {
  const { name, dataset, attributes, shared } = parts;
  const { shape, limits } = dataset.space;
  const members = shape.length === 1 ? memberDecoders(dataset.type, parts.surroundings) : undefined;
  if (!members) return undefined;
  const dimensions: Dimension[] = [];
  const declare = declarer(dimensions, new Namespace(members.map(([column]) => column)));
  const rows = shared[0] ?? declare("row", shape[0], limits[0] === Infinity);
  const readerFor = readersOf(parts);
  const columns = members.map(([column, decoder]) =>
    createVariable({
      name: column,
      type: decoder.type,
      dimensions: [rows, ...decoder.shape.map((size, axis) => declare(`${column}_dim${axis + 1}`, size))],
      attributes: new Map(),
      reader: readerFor(decoder),
    }),
  );
  return createTable({ name, rows, dimensions, columns, attributes, storage: storageOf(dataset) });
}
