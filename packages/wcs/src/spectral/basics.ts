// The basic spectral variables in terms of the vacuum wavelength, in SI units (Greisen and others 2006, section 3).
import { type Basic, LIGHT_SPEED as C, type Rest } from "./types.ts";

interface Relation {
  toWavelength(value: number): number;
  fromWavelength(wavelength: number): number;
  /** The derivative of the wavelength. */
  slope(value: number): number;
}

/** Edlén's 1953 formula for standard air, taken at the air wavelength as WCSLIB does. */
function refraction(air: number): number {
  const square = 1 / (air * air);
  return 1.000064328 + 2.554e8 / (0.41e14 - square) + 294.981e8 / (1.46e14 - square);
}

export function relationOf(basic: Basic, { wavelength: rest }: Rest): Relation {
  switch (basic) {
    case "W":
      return { toWavelength: Number, fromWavelength: Number, slope: () => 1 };
    case "F":
      return { toWavelength: (f) => C / f, fromWavelength: (w) => C / w, slope: (f) => -C / (f * f) };
    case "V":
      return {
        toWavelength: (v) => rest * Math.sqrt((C + v) / (C - v)),
        fromWavelength: (w) => (C * (w - rest) * (w + rest)) / (w * w + rest * rest),
        slope: (v) => (C * rest) / ((C - v) * Math.sqrt(C * C - v * v)),
      };
    case "A":
      return {
        toWavelength: (air) => air * refraction(air),
        fromWavelength(wavelength) {
          let air = wavelength;
          for (let round = 0; round < 5; round++) air = wavelength / refraction(air);
          return air;
        },
        slope(air) {
          const square = 1 / (air * air);
          const change = 2.554e8 / (0.41e14 - square) ** 2 + 294.981e8 / (1.46e14 - square) ** 2;
          return refraction(air) - 2 * square * change;
        },
      };
  }
}
