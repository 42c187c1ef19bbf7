// Specification section IV.A.2.b.
import { product } from "@sciconv/model/internal";
import type { Cursor } from "../cursor.ts";

export const MAX_RANK = 32;
const HAS_LIMITS = 1;
const NULL_SPACE = 2;

export interface Dataspace {
  /** It has no shape and no value, which is not the same as a scalar or an empty array. */
  readonly isNull: boolean;
  readonly shape: readonly number[];
  /** How far each axis may grow: Infinity if it is unlimited. */
  readonly limits: readonly number[];
}

export function parseDataspace(message: Cursor): Dataspace {
  const version = message.version(1, 2);
  const [rank, flags, kind] = message.uints(3, 1);
  if (version === 1) message.skip(4);
  if (rank > MAX_RANK) throw message.damaged(`has ${rank} dimensions`);
  const { lengthBytes } = message.storage;
  const shape = message.uints(rank, lengthBytes);
  const limits = shape.map((size) =>
    flags & HAS_LIMITS ? (message.optional(lengthBytes) ?? Infinity) : size,
  );
  if (shape.some((size, axis) => size > limits[axis]))
    throw message.damaged(`has the shape [${shape.join(", ")}], which is beyond its own limits`);
  if (![...shape, product(shape)].every(Number.isSafeInteger))
    throw message.damaged(`has the shape [${shape.join(", ")}], which is beyond any file`);
  return { isNull: version === 2 && kind === NULL_SPACE, shape, limits };
}
