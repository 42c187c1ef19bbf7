/** A copy that is half as long again, and has room for at least `least` numbers. */
export function grown<T extends Float64Array | Int32Array | Uint32Array>(array: T, least = 0): T {
  const length = Math.max(least, Math.ceil(array.length * 1.5));
  const larger = new (array.constructor as new (length: number) => T)(length);
  larger.set(array);
  return larger;
}
