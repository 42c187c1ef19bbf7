// The inverse H-transform. Each 2 x 2 square holds a sum and three differences: down, across and diagonal.
// The forward transform drops their low bits, which come back from the parity that exact integers must have.
// Values are doubles, since 32-bit pixels give sums beyond 32 bits; bitwise operators see their low bits.

interface Grid {
  readonly values: Float64Array;
  /** The length of a row of `values`. */
  readonly pitch: number;
  /** The part in use at this level. */
  readonly rows: number;
  readonly columns: number;
}

/** To the nearest multiple of `unit`, a power of two; halves go away from zero. */
function roundTo(value: number, unit: number): number {
  return value >= 0 ? Math.floor(value / unit + 0.5) * unit : -Math.floor(0.5 - value / unit) * unit;
}

/** Moves the first half of a line to its even places, and the second half to the odd ones. */
function interleave(
  values: Float64Array,
  start: number,
  length: number,
  step: number,
  scratch: Float64Array,
): void {
  const half = Math.ceil(length / 2);
  for (let index = 0; index < length; index++) scratch[index] = values[start + index * step];
  for (let index = 0; index < length; index++)
    values[start + index * step] = scratch[(index >> 1) + (index & 1) * half];
}

function expand({ values, pitch, rows, columns }: Grid, bit: number, divisor: number): void {
  for (let row = 0; row < rows; row += 2) {
    const hasBelow = row + 1 < rows;
    for (let column = 0, at = row * pitch; column < columns; column += 2, at += 2) {
      const hasRight = column + 1 < columns;
      const diagonal = hasBelow && hasRight ? roundTo(values[at + pitch + 1], bit) : 0;
      const odd = diagonal & bit;
      let down = hasBelow ? roundTo(values[at + pitch], 2 * bit) : 0;
      let across = hasRight ? roundTo(values[at + 1], 2 * bit) : 0;
      down += down >= 0 ? -odd : odd;
      across += across >= 0 ? -odd : odd;
      const twice = (diagonal ^ down ^ across) & (2 * bit);
      const sum = values[at] + (values[at] < 0 && odd === 0 ? twice : odd - twice);
      values[at] = Math.floor((sum - down - across + diagonal) / divisor);
      if (hasRight) values[at + 1] = Math.floor((sum - down + across - diagonal) / divisor);
      if (hasBelow) values[at + pitch] = Math.floor((sum + down - across - diagonal) / divisor);
      if (hasBelow && hasRight)
        values[at + pitch + 1] = Math.floor((sum + down + across + diagonal) / divisor);
    }
  }
}

function clamp(value: number, low: number, high: number): number {
  return Math.max(low, Math.min(high, value));
}

/**
 * After lossy compression, moves each difference towards what the neighbouring sums suggest: by at most
 * `most`, and never so far that the result would overshoot those neighbours.
 */
function smoothDifferences({ values, pitch, rows, columns }: Grid, most: number): void {
  const nudge = (at: number, wanted: number, low: number, high: number, weight: number): void => {
    if (low < high)
      values[at] += clamp(Math.trunc((clamp(wanted, low, high) - weight * values[at]) / weight), -most, most);
  };
  const slope = (at: number, step: number): void => {
    const [before, after] = [values[at] - values[at - 2 * step], values[at + 2 * step] - values[at]];
    nudge(
      at + step,
      before + after,
      4 * Math.min(0, Math.max(before, after)),
      4 * Math.max(0, Math.min(before, after)),
      8,
    );
  };
  const twist = (at: number): void => {
    const [down, across] = [2 * values[at + pitch], 2 * values[at + 1]];
    const corners = [
      [1, 1],
      [1, -1],
      [-1, 1],
      [-1, -1],
    ].map(([y, x]) => ({
      rise: y * x * (values[at + 2 * y * pitch + 2 * x] - values[at]),
      tilt: -x * down - y * across,
    }));
    const low = Math.max(...corners.map(({ rise, tilt }) => Math.min(rise, 0) + tilt));
    const high = Math.min(...corners.map(({ rise, tilt }) => Math.max(rise, 0) + tilt));
    nudge(
      at + pitch + 1,
      corners.reduce((total, { rise }) => total + rise, 0),
      16 * low,
      16 * high,
      64,
    );
  };
  for (let row = 0; row < rows; row += 2) {
    for (let column = 0; column < columns; column += 2) {
      const [innerRow, innerColumn] = [row >= 2 && row < rows - 2, column >= 2 && column < columns - 2];
      if (innerRow) slope(row * pitch + column, pitch);
      if (innerColumn) slope(row * pitch + column, 1);
      if (innerRow && innerColumn) twist(row * pitch + column);
    }
  }
}

/** In place. `smoothing` is the most that a coefficient may be adjusted by. */
export function invertTransform(
  values: Float64Array,
  rows: number,
  columns: number,
  smoothing: number,
): void {
  const levels = Math.ceil(Math.log2(Math.max(rows, columns)));
  const scratch = new Float64Array(Math.max(rows, columns));
  if (levels > 0) values[0] = roundTo(values[0], 2 ** (levels + 1));
  for (let level = levels - 1; level >= 0; level--) {
    const grid = {
      values,
      pitch: columns,
      rows: Math.ceil(rows / 2 ** level),
      columns: Math.ceil(columns / 2 ** level),
    };
    for (let row = 0; row < grid.rows; row++) interleave(values, row * columns, grid.columns, 1, scratch);
    for (let column = 0; column < grid.columns; column++)
      interleave(values, column, grid.rows, columns, scratch);
    if (smoothing > 0) smoothDifferences(grid, smoothing);
    expand(grid, 2 ** level, level === 0 ? 4 : 2);
  }
}
