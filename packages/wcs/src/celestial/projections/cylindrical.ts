// The cylindrical projections, and those made from them.
import { solveRising } from "../../solve.ts";
import { NOWHERE } from "../../stage.ts";
import { asin, RIGHT } from "../angles.ts";
import type { Family, Projection } from "./projection.ts";

const { PI, SQRT2, atan, atan2, cos, sin, sqrt } = Math;

/** Parallels are straight lines, each divided evenly. */
function byParallels(
  yAt: (theta: number) => number,
  thetaAt: (y: number) => number,
  widthAt: (y: number) => number = () => 1,
): Projection {
  return {
    theta0: 0,
    toNative: (x, y) => [x === 0 ? 0 : x / widthAt(y), thetaAt(y)],
    toPlane(phi, theta) {
      const y = yAt(theta);
      return [phi * widthAt(y), y];
    },
  };
}

export const CYLINDRICAL: Family = {
  CYP(parameter) {
    const [mu, lambda] = [parameter(1, 1), parameter(2, 1)];
    return byParallels(
      (theta) => ((mu + lambda) * sin(theta)) / (mu + cos(theta)),
      (y) => {
        const eta = y / (mu + lambda);
        return atan(eta) + asin((eta * mu) / sqrt(eta * eta + 1));
      },
      () => lambda,
    );
  },

  CEA(parameter) {
    const lambda = parameter(1, 1);
    return byParallels(
      (theta) => sin(theta) / lambda,
      (y) => asin(y * lambda),
    );
  },

  CAR: () => byParallels(Number, Number),
  MER: () =>
    byParallels(
      (theta) => Math.asinh(Math.tan(theta)),
      (y) => atan(Math.sinh(y)),
    ),
};

export const PSEUDO_CYLINDRICAL: Family = {
  SFL: () => byParallels(Number, Number, cos),
  PAR: () =>
    byParallels(
      (theta) => PI * sin(theta / 3),
      (y) => 3 * asin(y / PI),
      (y) => 1 - 4 * (y / PI) ** 2,
    ),

  MOL() {
    const sineAt = (gamma: number): number => (2 * gamma + sin(2 * gamma)) / PI;
    return byParallels(
      (theta) => SQRT2 * sin(solveRising(sineAt, sin(theta), -RIGHT, RIGHT)),
      (y) => asin(sineAt(asin(y / SQRT2))),
      (y) => (2 / PI) * sqrt(Math.max(0, 2 - y * y)),
    );
  },

  AIT: () => ({
    theta0: 0,
    toNative(x, y) {
      const square = 1 - (x / 4) ** 2 - (y / 2) ** 2;
      if (square < 0.5 - 1e-13) return NOWHERE;
      return [2 * atan2((sqrt(square) * x) / 2, 2 * square - 1), asin(y * sqrt(square))];
    },
    toPlane(phi, theta) {
      const gamma = sqrt(2 / (1 + cos(theta) * cos(phi / 2)));
      return [2 * gamma * cos(theta) * sin(phi / 2), gamma * sin(theta)];
    },
  }),
};
