// How an array is cut into tiles. Shapes are in C order, and tiles are numbered in that order too.
import type { Region } from "../blocks/region.ts";
import { product } from "../types.ts";

export class TileGrid {
  readonly shape: readonly number[];
  readonly tile: readonly number[];
  /** How many tiles there are along each axis. */
  readonly across: readonly number[];

  constructor(shape: readonly number[], tile: readonly number[]) {
    this.shape = shape;
    this.tile = tile.map((size, axis) => Math.max(1, Math.min(size, shape[axis])));
    this.across = shape.map((size, axis) => Math.ceil(size / this.tile[axis]));
  }

  get count(): number {
    return product(this.across);
  }

  /** A tile's number along each axis. */
  positionOf(index: number): number[] {
    const position = [...this.across];
    for (let axis = position.length - 1, rest = index; axis >= 0; axis--) {
      position[axis] = rest % this.across[axis];
      rest = Math.floor(rest / this.across[axis]);
    }
    return position;
  }

  /** The elements of a tile. Those at the far edges are smaller. */
  regionOf(index: number): Region {
    const start = this.positionOf(index).map((number, axis) => number * this.tile[axis]);
    return {
      start,
      count: start.map((from, axis) => Math.min(this.tile[axis], this.shape[axis] - from)),
      step: start.map(() => 1),
    };
  }

  /** Whether the region's elements are those of some whole tiles, one tile after another. */
  inTurn({ start, count, step }: Region): boolean {
    const slowest = this.tile.findIndex((length) => length > 1);
    return this.tile.every(
      (length, axis) =>
        step[axis] === 1 &&
        start[axis] % length === 0 &&
        count[axis] % length === 0 &&
        (axis <= slowest || count[axis] === length),
    );
  }

  /** The tiles that hold some of a region's elements, in order. A large step passes over those between. */
  touchedBy({ start, count, step }: Region): number[] {
    return this.across.reduce(
      (outer, tiles, axis) => {
        const along: number[] = [];
        for (let index = 0; index < count[axis]; ) {
          const tile = Math.floor((start[axis] + index * step[axis]) / this.tile[axis]);
          along.push(tile);
          index = Math.ceil(((tile + 1) * this.tile[axis] - start[axis]) / step[axis]);
        }
        return outer.flatMap((first) => along.map((tile) => first * tiles + tile));
      },
      [0],
    );
  }
}

/** The elements that a region and a tile share, as a region of the tile and as one of the region's own elements. */
export function overlapOf(region: Region, tile: Region): { inTile: Region; inRegion: Region } {
  const indexFrom = (position: number, axis: number): number =>
    Math.max(0, Math.min(region.count[axis], Math.ceil((position - region.start[axis]) / region.step[axis])));
  const first = tile.start.map(indexFrom);
  const count = tile.start.map((from, axis) => indexFrom(from + tile.count[axis], axis) - first[axis]);
  const start = first.map((index, axis) => region.start[axis] + index * region.step[axis] - tile.start[axis]);
  return { inTile: { start, count, step: region.step }, inRegion: { start: first, count, step: tile.step } };
}
