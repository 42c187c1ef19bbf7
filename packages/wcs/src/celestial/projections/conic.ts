// The conic projections, and the polyconic and pseudoconic ones.
import { solveRising } from "../../solve.ts";
import { asin, RADIANS, RIGHT } from "../angles.ts";
import { PSEUDO_CYLINDRICAL } from "./cylindrical.ts";
import type { Family, Parameter, Projection } from "./projection.ts";

const { abs, atan, atan2, cos, log, sign, sin, sqrt, tan } = Math;

/** Parallels are arcs around one apex. */
interface Arcs {
  radiusAt(theta: number): number;
  thetaAt(radius: number): number;
  /** The angle at the apex for each unit of longitude. */
  spread(theta: number, radius: number): number;
}

function aroundApex(theta0: number, side: number, { radiusAt, thetaAt, spread }: Arcs): Projection {
  const apex = radiusAt(theta0 * RADIANS);
  return {
    theta0,
    toNative(x, y) {
      const radius = side * Math.hypot(x, apex - y);
      const theta = thetaAt(radius);
      return [radius === 0 ? 0 : atan2(side * x, side * (apex - y)) / spread(theta, radius), theta];
    },
    toPlane(phi, theta) {
      const radius = radiusAt(theta);
      const angle = radius === 0 ? 0 : phi * spread(theta, radius);
      return [radius * sin(angle), apex - radius * cos(angle)];
    },
  };
}

/** `middle` and `eta` are half the sum and half the difference of the standard parallels. */
function conic(arcs: (middle: number, eta: number) => Arcs): (parameter: Parameter) => Projection {
  return (parameter) =>
    aroundApex(parameter(1), sign(parameter(1)), arcs(parameter(1) * RADIANS, parameter(2, 0) * RADIANS));
}

export const CONIC: Family = {
  COP: conic((middle, eta) => ({
    radiusAt: (theta) => cos(eta) * (1 / tan(middle) - tan(theta - middle)),
    thetaAt: (radius) => middle + atan(1 / tan(middle) - radius / cos(eta)),
    spread: () => sin(middle),
  })),

  COE: conic((middle, eta) => {
    const [first, second] = [sin(middle - eta), sin(middle + eta)];
    const [gamma, base] = [first + second, 1 + first * second];
    return {
      radiusAt: (theta) => (2 / gamma) * sqrt(base - gamma * sin(theta)),
      thetaAt: (radius) => asin(base / gamma - gamma * (radius / 2) ** 2),
      spread: () => gamma / 2,
    };
  }),

  COD: conic((middle, eta) => {
    const sinc = eta === 0 ? 1 : sin(eta) / eta;
    const equator = middle + cos(eta) / sinc / tan(middle);
    return {
      radiusAt: (theta) => equator - theta,
      thetaAt: (radius) => equator - radius,
      spread: () => sin(middle) * sinc,
    };
  }),

  COO: conic((middle, eta) => {
    const [first, second] = [middle - eta, middle + eta];
    const t = (theta: number): number => tan((RIGHT - theta) / 2);
    const power = eta === 0 ? sin(first) : log(cos(second) / cos(first)) / log(t(second) / t(first));
    const psi = cos(first) / (power * t(first) ** power);
    return {
      radiusAt: (theta) => psi * t(theta) ** power,
      thetaAt: (radius) => RIGHT - 2 * atan((radius / psi) ** (1 / power)),
      spread: () => power,
    };
  }),

  BON(parameter) {
    const parallel = parameter(1) * RADIANS;
    if (parallel === 0) return PSEUDO_CYLINDRICAL.SFL(parameter);
    const equator = 1 / tan(parallel) + parallel;
    return aroundApex(0, sign(parallel), {
      radiusAt: (theta) => equator - theta,
      thetaAt: (radius) => equator - radius,
      spread: (theta, radius) => cos(theta) / radius,
    });
  },

  PCO: () => ({
    theta0: 0,
    toNative(x, y) {
      const height = abs(y);
      if (height < 1e-13) return [x, 0];
      const miss = (at: number): number =>
        (x * x + (height - at) ** 2) * sin(at) - 2 * (height - at) * cos(at);
      const theta = solveRising((at) => miss(at) / height, 0, 0, Math.min(height, RIGHT));
      return [atan2(x * tan(theta), 1 - (height - theta) * tan(theta)) / sin(theta), sign(y) * theta];
    },
    toPlane(phi, theta) {
      if (theta === 0) return [phi, 0];
      const angle = phi * sin(theta);
      return [sin(angle) / tan(theta), theta + (2 * sin(angle / 2) ** 2) / tan(theta)];
    },
  }),
};
