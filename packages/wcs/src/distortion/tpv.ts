// TPV: a polynomial of degree 7 on the tangent plane, with the odd powers of the radius.
import { UnsupportedError } from "@sciconv/model/internal";
import type { Keywords } from "../keywords/keywords.ts";
import type { Pair, PairMap } from "../stage.ts";
import { polynomial, triangle } from "./polynomial.ts";

/** The parameter that each degree starts at. Each odd degree ends with its power of the radius. */
const FIRST_OF_DEGREE = [0, 1, 4, 7, 12, 17, 24, 31];
const RADIAL = [3, 11, 23, 39];

function indexesOn(keywords: Keywords, axis: number): number[] {
  return keywords.matching(new RegExp(`^PV${axis + 1}_(\\d+)$`)).map(([, m]) => Number(m));
}

/** Both linear terms. Other parameters on TAN are the standard's own, or left over from another projection. */
export function hasPolynomial(keywords: Keywords, axes: Pair): boolean {
  return axes.every((axis) => keywords.number(`PV${axis + 1}_1`));
}

function functionOf(keywords: Keywords, axis: number): (own: number, other: number) => number {
  const beyond = indexesOn(keywords, axis).find((m) => m > 39);
  if (beyond) throw new UnsupportedError(`TPV distortion has no PV${axis + 1}_${beyond}`);
  const parameter = (m: number): number => keywords.number(`PV${axis + 1}_${m}`) ?? Number(m === 1);
  const terms = triangle(7, (p, q) => parameter(FIRST_OF_DEGREE[p + q] + q));
  const radial = [RADIAL.map(parameter)];
  return (own, other) => {
    const square = own * own + other * other;
    return polynomial(terms, own, other) + Math.sqrt(square) * polynomial(radial, square, 0);
  };
}

export function readTpv(keywords: Keywords, axes: Pair): PairMap {
  const [alongX, alongY] = axes.map((axis) => functionOf(keywords, axis));
  return (xi, eta) => [alongX(xi, eta), alongY(eta, xi)];
}
