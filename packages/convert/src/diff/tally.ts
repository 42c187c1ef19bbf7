import type { DifferentValue } from "./types.ts";

export type Place = Pick<DifferentValue, "index" | "part">;

/** Where the element at some position of a block is. */
export type Locate = (position: number) => Place;

export function indexAt(flat: number, shape: readonly number[]): number[] {
  const index = shape.map(() => 0);
  for (let axis = shape.length - 1, rest = flat; axis >= 0; rest = Math.floor(rest / shape[axis--]))
    index[axis] = rest % shape[axis];
  return index;
}

export function inside({ index, part }: Place, further: string): Place {
  return { index, part: part + further };
}

/** The differences in one variable's values. */
export class Tally {
  count = 0;
  largest: number | undefined;
  readonly first: DifferentValue[] = [];
  readonly #limit: number;

  constructor(limit: number) {
    this.#limit = limit;
  }

  /** Whether the next difference would be listed. */
  get hasRoom(): boolean {
    return this.first.length < this.#limit;
  }

  /** `distance` is NaN unless both are numbers. */
  add(distance = Number.NaN): void {
    this.count++;
    if (distance > (this.largest ?? 0)) this.largest = distance;
  }

  list(place: Place, [a, b]: readonly string[]): void {
    this.first.push({ ...place, a, b });
  }
}
