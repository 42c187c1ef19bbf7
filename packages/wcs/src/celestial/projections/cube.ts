// The quad-cube projections. The faces lie as a T on its side: four around the equator, and the poles beside the first.
import { invertPairs } from "../../solve.ts";
import { NOWHERE, type Pair } from "../../stage.ts";
import type { Family, Projection } from "./projection.ts";

const { PI, SQRT1_2, abs, asin, atan, atan2, cos, fround, hypot, sin, sqrt } = Math;
const HALF_FACE = PI / 4;

/** Across a face, up it, and out of it. */
type Direction = readonly [xi: number, eta: number, zeta: number];

interface Face {
  /** In half faces. */
  readonly centre: Pair;
  toSphere(direction: Direction): Direction;
  fromSphere(direction: Direction): Direction;
}

const FACES: readonly Face[] = [
  { centre: [0, 2], toSphere: ([a, b, c]) => [-b, a, c], fromSphere: ([l, m, n]) => [m, -l, n] },
  { centre: [0, 0], toSphere: ([a, b, c]) => [c, a, b], fromSphere: ([l, m, n]) => [m, n, l] },
  { centre: [2, 0], toSphere: ([a, b, c]) => [-a, c, b], fromSphere: ([l, m, n]) => [-l, n, m] },
  { centre: [4, 0], toSphere: ([a, b, c]) => [-c, -a, b], fromSphere: ([l, m, n]) => [-m, n, -l] },
  { centre: [6, 0], toSphere: ([a, b, c]) => [a, -c, b], fromSphere: ([l, m, n]) => [l, n, -m] },
  { centre: [0, -2], toSphere: ([a, b, c]) => [b, a, -c], fromSphere: ([l, m, n]) => [m, l, -n] },
];

/** `unfold` and `fold` go between a face, from -1 to 1 each way, and unit vectors. */
function cube(
  unfold: (u: number, v: number) => Direction,
  fold: (direction: Direction) => Pair,
  round: (value: number) => number = Number,
): Projection {
  return {
    theta0: 0,
    toNative(x, y) {
      const [given, v] = [round(x / HALF_FACE), round(y / HALF_FACE)];
      if (!(abs(given) <= 7 && abs(v) <= (abs(given) <= 1 ? 3 : 1))) return NOWHERE;
      const u = given < -1 ? round(given + 8) : given;
      const { centre, toSphere } = FACES[u > 1 ? Math.ceil((u + 1) / 2) : v > 1 ? 0 : v < -1 ? 5 : 1];
      const [l, m, n] = toSphere(unfold(u - centre[0], v - centre[1]));
      // CSC's vectors are a little off unit length, and its latitudes are those of the last component alone.
      return [atan2(m, l), round === Number ? atan2(n, hypot(l, m)) : asin(n)];
    },
    toPlane(phi, theta) {
      const onSphere: Direction = [cos(theta) * cos(phi), cos(theta) * sin(phi), sin(theta)];
      const { centre, fromSphere } = FACES.reduce((best, face) =>
        face.fromSphere(onSphere)[2] > best.fromSphere(onSphere)[2] ? face : best,
      );
      const [u, v] = fold(fromSphere(onSphere));
      return [(u + centre[0]) * HALF_FACE, (v + centre[1]) * HALF_FACE];
    },
  };
}

/** A row for each even power of the other coordinate, a column for each of this one. */
const COBE = [
  [-0.27292696, -0.07629969, -0.22797056, 0.54852384, -0.62930065, 0.25795794, 0.02584375],
  [-0.02819452, -0.01471565, 0.48051509, -1.74114454, 1.71547508, -0.53022337],
  [0.2705816, -0.56800938, 0.30803317, 0.98938102, -0.83180469],
  [-0.6044156, 1.50880086, -0.93678576, 0.08693841],
  [0.93412077, -1.4160192, 0.33887446],
  [-0.63915306, 0.52032238],
  [0.14381585],
].map((row) => row.map(fround));

function cobe(u: number, v: number, round: (value: number) => number): number {
  const horner = (terms: readonly number[], at: number): number =>
    terms.reduceRight((sum, term) => round(term + round(at * sum)));
  const [uu, vv] = [round(u * u), round(v * v)];
  const sum = horner(
    COBE.map((row) => horner(row, uu)),
    vv,
  );
  return round(u + round(round(u * round(1 - uu)) * sum));
}

/** Turns a face so that the first coordinate is the larger. */
function byLarger<Result extends Pair | Direction>(
  a: number,
  b: number,
  map: (larger: number, smaller: number) => Result,
): Result {
  if (abs(a) >= abs(b)) return map(a, b);
  const [second, first, ...rest] = map(b, a);
  return [first, second, ...rest] as unknown as Result;
}

export const CUBES: Family = {
  TSC: () =>
    cube(
      (u, v) => {
        const zeta = 1 / sqrt(1 + u * u + v * v);
        return [u * zeta, v * zeta, zeta];
      },
      ([xi, eta, zeta]) => [xi / zeta, eta / zeta],
    ),

  // WCSLIB evaluates CSC in single precision, and so do we, to give the same positions.
  CSC() {
    const invert = invertPairs((u, v) => [cobe(u, v, Number), cobe(v, u, Number)], 1e-3);
    return cube(
      (u, v) => {
        const [chi, psi] = [cobe(u, v, fround), cobe(v, u, fround)];
        const zeta = 1 / sqrt(fround(fround(chi * chi) + fround(psi * psi)) + 1);
        return [chi * zeta, psi * zeta, zeta];
      },
      ([xi, eta, zeta]) => invert(xi / zeta, eta / zeta),
      fround,
    );
  },

  QSC: () =>
    cube(
      (across, up) =>
        byLarger(across, up, (u, v): Direction => {
          if (u === 0) return [0, 0, 1];
          const angle = ((PI / 12) * v) / u;
          const omega = sin(angle) / (cos(angle) - SQRT1_2);
          const depth = u * u * (1 - 1 / sqrt(2 + omega * omega));
          const xi = Math.sign(u) * sqrt((depth * (2 - depth)) / (1 + omega * omega));
          return [xi, xi * omega, 1 - depth];
        }),
      ([across, up, zeta]) =>
        byLarger(across, up, (xi, eta): Pair => {
          if (xi === 0) return [0, 0];
          const [omega, depth] = [eta / xi, (xi * xi + eta * eta) / (1 + zeta)];
          const u = Math.sign(xi) * sqrt(depth / (1 - 1 / sqrt(2 + omega * omega)));
          return [u, (u / (PI / 12)) * (atan(omega) - asin(omega / sqrt(2 * (1 + omega * omega))))];
        }),
    ),
};
