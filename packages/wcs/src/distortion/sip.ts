// Simple Imaging Polynomials, which correct the offsets from the reference pixel on the first two axes.
import { UnsupportedError } from "@sciconv/model/internal";
import type { Keywords } from "../keywords/keywords.ts";
import { invertPairs } from "../solve.ts";
import { type PairMap, pairStage, type Stage } from "../stage.ts";
import { polynomial, type Terms, triangle } from "./polynomial.ts";

const MAX_ORDER = 20;

function termsOf(keywords: Keywords, stem: string): Terms {
  const order = keywords.number(`${stem}_ORDER`) ?? Number.NaN;
  if (!Number.isInteger(order) || order < 0 || order > MAX_ORDER)
    throw new UnsupportedError(`SIP distortion needs a ${stem}_ORDER from 0 to ${MAX_ORDER}`);
  return triangle(order, (p, q) => keywords.number(`${stem}_${p}_${q}`) ?? 0);
}

/** AP_p_q and BP_p_q are only a fit to the inverse, so they are not used. */
export function sipStage(keywords: Keywords): Stage {
  const [a, b] = [termsOf(keywords, "A"), termsOf(keywords, "B")];
  const distort: PairMap = (u, v) => [u + polynomial(a, u, v), v + polynomial(b, u, v)];
  return pairStage(distort, invertPairs(distort, 1));
}
