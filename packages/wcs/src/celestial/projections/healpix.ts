// Calabretta and Roukema (2007).
import { NOWHERE } from "../../stage.ts";
import { asin, RIGHT } from "../angles.ts";
import type { Family } from "./projection.ts";

const { PI, abs, floor, sign, sin, sqrt } = Math;

export const HEALPIX: Family = {
  HPX(parameter) {
    const [facets, bands] = [parameter(1, 4), parameter(2, 3)];
    const half = PI / facets;
    /** The middle of the polar facet. With an even number of bands, the southern ones are set off by half. */
    const middleOf = (longitude: number, north: boolean): number => {
      const omega = north || bands % 2 === 1 ? 1 : 0;
      const facet = floor((Math.min(longitude, PI - 1e-14) + PI) / (2 * half) + (1 - omega) / 2);
      return -PI + (2 * facet + omega) * half;
    };
    return {
      theta0: 0,
      toNative(x, y) {
        const sigma = (bands + 1) / 2 - abs(y) / half;
        if (sigma >= 1) return [x, asin((2 * y) / (half * bands))];
        const middle = middleOf(x, y > 0);
        if (sigma < -1e-13 || abs(x - middle) > sigma * half + 1e-13) return NOWHERE;
        const theta = sign(y) * (RIGHT - 2 * asin(sigma / sqrt(2 * bands)));
        return [sigma > 0 ? middle + (x - middle) / sigma : middle, theta];
      },
      toPlane(phi, theta) {
        const sigma = sqrt(2 * bands) * sin((RIGHT - abs(theta)) / 2);
        if (sigma >= 1) return [phi, (half * bands * sin(theta)) / 2];
        const middle = middleOf(phi, theta > 0);
        return [middle + (phi - middle) * sigma, sign(theta) * half * ((bands + 1) / 2 - sigma)];
      },
    };
  },
};
