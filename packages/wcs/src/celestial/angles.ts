export const RADIANS = Math.PI / 180;
export const RIGHT = Math.PI / 2;

/** In degrees, and exact at right angles. */
export function sind(angle: number): number {
  const sine = Math.sin(angle * RADIANS);
  return angle % 90 === 0 ? Math.round(sine) + 0 : sine;
}

export function cosd(angle: number): number {
  const cosine = Math.cos(angle * RADIANS);
  return angle % 90 === 0 ? Math.round(cosine) + 0 : cosine;
}

/** Forgives the rounding that takes a sine just past 1. */
export function asin(sine: number): number {
  return Math.asin(Math.abs(sine) > 1 && Math.abs(sine) < 1 + 1e-13 ? Math.sign(sine) : sine);
}

/** Into -180 to 180 degrees. */
export function centred(angle: number): number {
  return Math.abs(angle) <= 180 ? angle : angle - 360 * Math.round(angle / 360);
}
