import { solveRising } from "../../solve.ts";
import type { PairMap } from "../../stage.ts";
import { asin, cosd, RIGHT, sind } from "../angles.ts";
import type { Family, Projection } from "./projection.ts";

const { PI, atan, atan2, cos, sin, sqrt, tan } = Math;

function zenithal(toNative: PairMap, toPlane: PairMap): Projection {
  return { theta0: 90, toNative, toPlane };
}

/** The radius depends only on the distance from the pole. */
function radial(radiusAt: (distance: number) => number, distanceAt: (radius: number) => number): Projection {
  return zenithal(
    (x, y) => [atan2(x, -y), RIGHT - distanceAt(sqrt(x * x + y * y))],
    (phi, theta) => {
      const radius = radiusAt(RIGHT - theta);
      return [radius * sin(phi), -radius * cos(phi)];
    },
  );
}

/** The same, where the distance must be searched for, as far as the radius keeps growing. */
function searched(radiusAt: (distance: number) => number, farthest: number): Projection {
  let end = 0;
  for (let stride = PI / 180; stride > 1e-9; stride /= 2) {
    const rises = (at: number): boolean => at <= farthest && radiusAt(at) > radiusAt(at - 1e-7);
    while (rises(end + stride)) end += stride;
  }
  return radial(radiusAt, (radius) => solveRising(radiusAt, radius, 0, end));
}

/** Where a ray through (x, y), which leans by (a, b) for each unit of depth, first meets the sphere. */
function alongRay(x: number, y: number, a: number, b: number): [phi: number, theta: number] {
  const [square, half] = [x * x + y * y, x * a + y * b + 1];
  const depth = square / (half + sqrt(half * half - (a * a + b * b + 1) * square));
  const [east, north] = [x - a * depth, y - b * depth];
  return [atan2(east, -north), atan2(1 - depth, sqrt(east * east + north * north))];
}

/** 1 - sin(theta), without losing digits near the pole. */
function depthAt(theta: number): number {
  return 2 * sin((RIGHT - theta) / 2) ** 2;
}

export const ZENITHAL: Family = {
  AZP(parameter) {
    const [mu, tilt] = [parameter(1, 0), parameter(2, 0)];
    const [cosine, sine] = [cosd(tilt), sind(tilt)];
    const below = (theta: number): number => (theta > RIGHT + 1e-14 ? theta - 2 * PI : theta);
    return zenithal(
      (x, y) => {
        const rho = Math.hypot(x, y * cosine) / (mu + 1 + y * sine);
        const [psi, omega] = [atan2(1, rho), asin((rho * mu) / sqrt(rho * rho + 1))];
        return [atan2(x, -y * cosine), Math.max(below(psi - omega), below(psi + omega + PI))];
      },
      (phi, theta) => {
        const radius = ((mu + 1) * cos(theta)) / (mu + sin(theta) + (cos(theta) * cos(phi) * sine) / cosine);
        return [radius * sin(phi), (-radius * cos(phi)) / cosine];
      },
    );
  },

  SZP(parameter) {
    const [mu, phiC, thetaC] = [parameter(1, 0), parameter(2, 0), parameter(3, 90)];
    const [xp, yp, zp] = [
      -mu * cosd(thetaC) * sind(phiC),
      mu * cosd(thetaC) * cosd(phiC),
      mu * sind(thetaC) + 1,
    ];
    return zenithal(
      (x, y) => alongRay(x, y, (x - xp) / zp, (y - yp) / zp),
      (phi, theta) => {
        const depth = depthAt(theta);
        return [
          (zp * cos(theta) * sin(phi) - xp * depth) / (zp - depth),
          -(zp * cos(theta) * cos(phi) + yp * depth) / (zp - depth),
        ];
      },
    );
  },

  SIN(parameter) {
    const [xi, eta] = [parameter(1, 0), parameter(2, 0)];
    return zenithal(
      (x, y) => alongRay(x, y, xi, eta),
      (phi, theta) => [
        cos(theta) * sin(phi) + xi * depthAt(theta),
        -cos(theta) * cos(phi) + eta * depthAt(theta),
      ],
    );
  },

  TAN: () => radial(tan, atan),
  ARC: () => radial(Number, Number),
  STG: () =>
    radial(
      (distance) => 2 * tan(distance / 2),
      (radius) => 2 * atan(radius / 2),
    ),
  ZEA: () =>
    radial(
      (distance) => 2 * sin(distance / 2),
      (radius) => 2 * asin(radius / 2),
    ),

  ZPN(parameter) {
    const terms = Array.from({ length: 30 }, (_, m) => parameter(m, 0));
    terms.length = terms.findLastIndex((term) => term !== 0) + 1;
    return searched((distance) => terms.reduceRight((sum, term) => sum * distance + term, 0), PI);
  },

  AIR(parameter) {
    const ratio = (xi: number): number => (xi === 0 ? -0.5 : Math.log1p(-(sin(xi) ** 2)) / 2 / tan(xi) ** 2);
    const atLimit = ratio((PI * (90 - parameter(1, 90))) / 360);
    return searched((distance) => -2 * tan(distance / 2) * (ratio(distance / 2) + atLimit), PI - 1e-4);
  },
};
