// Inverses that have no closed form.
import { NOWHERE, type PairMap } from "./stage.ts";

/** Where a rising function reaches `target`; NaN if not between `low` and `high`. */
export function solveRising(f: (x: number) => number, target: number, low: number, high: number): number {
  let [a, b, below, above] = [low, high, f(low) - target, f(high) - target];
  if (!(below < 0 && above > 0))
    return Math.abs(below) < 1e-14 ? a : Math.abs(above) < 1e-14 ? b : Number.NaN;
  // False position. Halving the end that stays put keeps it from stalling.
  let [x, side] = [a, 0];
  for (let round = 0; round < 200; round++) {
    const next = a + (b - a) * (below / (below - above));
    if (Math.abs(next - x) <= 2e-16 * Math.abs(next) && round > 0) break;
    x = next;
    const miss = f(x) - target;
    if (miss === 0) break;
    if (miss < 0) [a, below, above] = [x, miss, side < 0 ? above / 2 : above];
    else [b, above, below] = [x, miss, side > 0 ? below / 2 : below];
    side = miss;
  }
  return x;
}

/** The inverse of a smooth map that is near the identity, by Newton's method. `unit` is a small distance, such as a pixel. */
export function invertPairs(map: PairMap, unit: number): PairMap {
  const nudge = unit * 1e-3;
  return (wantedX, wantedY) => {
    const enough = unit * 1e-10 + 4e-15 * Math.hypot(wantedX, wantedY);
    let [x, y] = [wantedX, wantedY];
    for (let round = 0; round < 60 && Number.isFinite(x + y); round++) {
      const [u, v] = map(x, y);
      const [missX, missY] = [wantedX - u, wantedY - v];
      if (Math.hypot(missX, missY) <= enough) return [x, y];
      const [alongX, alongY] = [map(x + nudge, y), map(x, y + nudge)];
      const [a, b, c, d] = [alongX[0] - u, alongY[0] - u, alongX[1] - v, alongY[1] - v];
      const scale = nudge / (a * d - b * c);
      x += (d * missX - b * missY) * scale;
      y += (a * missY - c * missX) * scale;
    }
    return NOWHERE;
  };
}

/** Undefined for a singular matrix. Its rows may be in very different units. */
export function invertMatrix(matrix: readonly (readonly number[])[]): number[][] | undefined {
  const size = matrix.length;
  const rows = matrix.map((row, i) => {
    const largest = Math.max(...row.map(Math.abs));
    return [...row, ...row.map((_, j) => Number(i === j))].map((value) => value / largest);
  });
  for (let step = 0; step < size; step++) {
    let best = step;
    for (let i = step + 1; i < size; i++) if (Math.abs(rows[i][step]) > Math.abs(rows[best][step])) best = i;
    const pivot = rows[best].map((value) => value / rows[best][step]);
    if (!(Math.abs(rows[best][step]) > 1e-14)) return undefined;
    rows[best] = rows[step];
    for (const [i, row] of rows.entries())
      rows[i] = i === step ? pivot : row.map((value, j) => value - row[step] * pivot[j]);
  }
  return rows.map((row) => row.slice(size));
}
