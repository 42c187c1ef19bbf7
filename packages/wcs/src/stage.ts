/** Some coordinates of many points: an array for each axis. */
export type Columns = readonly Float64Array[];

/** A step from pixel to world coordinates on some of the axes. It works in place, and gives NaN where it has no answer. */
export interface Stage {
  forward(columns: Columns): void;
  backward(columns: Columns): void;
}

export type Pair = readonly [number, number];
export type PairMap = (first: number, second: number) => Pair;

export const NOWHERE: Pair = [Number.NaN, Number.NaN];

export function singleStage(forward: (value: number) => number, backward: (value: number) => number): Stage {
  const each =
    (map: (value: number) => number) =>
    ([values]: Columns): void => {
      for (let at = 0; at < values.length; at++) values[at] = map(values[at]);
    };
  return { forward: each(forward), backward: each(backward) };
}

export function pairStage(forward: PairMap, backward: PairMap): Stage {
  const each =
    (map: PairMap) =>
    ([first, second]: Columns): void => {
      for (let at = 0; at < first.length; at++) {
        const pair = map(first[at], second[at]);
        first[at] = pair[0];
        second[at] = pair[1];
      }
    };
  return { forward: each(forward), backward: each(backward) };
}
