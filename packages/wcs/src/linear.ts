// From pixel offsets to intermediate world coordinates: PCi_j, CDi_j or CROTAi (FITS 4.0, section 8.2).
import { UnsupportedError } from "@sciconv/model/internal";
import { cosd, sind } from "./celestial/angles.ts";
import type { Keywords } from "./keywords/keywords.ts";
import { invertMatrix } from "./solve.ts";
import type { Columns, Pair, Stage } from "./stage.ts";

type Matrix = readonly (readonly number[])[];

/** Where several forms are given, PC counts before CD and CD before CROTA, as in WCSLIB. */
export function matrixForm(keywords: Keywords): "PC" | "CD" | undefined {
  return (["PC", "CD"] as const).find((stem) => keywords.matching(new RegExp(`^${stem}\\d+_`)).length > 0);
}

function cdRow(keywords: Keywords, axes: readonly number[], i: number): number[] {
  const element = (row: number, column: number): number => keywords.number(`CD${row + 1}_${column + 1}`) ?? 0;
  if (axes.some((j) => element(i, j) !== 0 || element(j, i) !== 0)) return axes.map((j) => element(i, j));
  // WCSLIB gives an axis that the matrix leaves out a step of 1, which is surely not what a CDELT beside it means.
  if ((keywords.number(`CDELT${i + 1}`) ?? 1) !== 1)
    throw new UnsupportedError(
      `the CD matrix leaves out axis ${i + 1}, and readers disagree on its CDELT${i + 1}`,
    );
  return axes.map((j) => Number(i === j));
}

/** Row `i`, with its scale. `sky` are the celestial axes, which alone can have CROTAi. */
export function matrixRow(keywords: Keywords, count: number, i: number, sky: Pair | undefined): number[] {
  const axes = Array.from({ length: count }, (_, j) => j);
  const form = matrixForm(keywords);
  if (form === "CD") return cdRow(keywords, axes, i);
  const step = (axis: number): number => keywords.number(`CDELT${axis + 1}`) ?? 1;
  if (form) return axes.map((j) => step(i) * (keywords.number(`PC${i + 1}_${j + 1}`) ?? Number(i === j)));
  const turn = (axis: number): number => keywords.number(`CROTA${axis + 1}`) ?? 0;
  const row = axes.map((j) => (i === j ? step(i) : 0));
  if (sky?.includes(i)) {
    const [other, sign] = i === sky[0] ? [sky[1], -1] : [sky[0], 1];
    row[i] *= cosd(turn(sky[1]));
    row[other] = sign * step(other) * sind(turn(sky[1]));
    return row;
  }
  const turned = (i < 2 && !sky ? [0, 1] : [i]).find((axis) => turn(axis) % 360 !== 0);
  if (turned !== undefined)
    throw new UnsupportedError(`CROTA${turned + 1} is defined only for a celestial projection`);
  return row;
}

/** Zeros are skipped, so that a NaN stays on the axes that depend on it. */
function multiply(matrix: Matrix, columns: Columns): void {
  const size = columns.length;
  const [factors, point] = [Float64Array.from(matrix.flat()), new Float64Array(size)];
  for (let at = 0; at < columns[0].length; at++) {
    for (let j = 0; j < size; j++) point[j] = columns[j][at];
    for (let i = 0; i < size; i++) {
      let sum = 0;
      for (let j = 0; j < size; j++) if (factors[i * size + j] !== 0) sum += factors[i * size + j] * point[j];
      columns[i][at] = sum;
    }
  }
}

export function linearStage(matrix: Matrix): Stage {
  const inverse = invertMatrix(matrix);
  if (!inverse)
    throw new UnsupportedError(
      matrix.length > 1 ? "the matrix is singular" : "the step between pixels is zero",
    );
  return {
    forward: (columns) => multiply(matrix, columns),
    backward: (columns) => multiply(inverse, columns),
  };
}
