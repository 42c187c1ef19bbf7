// The spectral types (FITS 4.0, table 25). Each is a linear function of one of four basic variables.

export const LIGHT_SPEED = 299_792_458;
const PLANCK = 6.626_070_15e-34;

/** Frequency, wavelength in a vacuum or in air, and apparent velocity. */
export type Basic = "F" | "W" | "A" | "V";

export interface Rest {
  readonly frequency: number;
  readonly wavelength: number;
}

interface SpectralType {
  readonly basic: Basic;
  readonly units: string;
  /** It is measured from a line's rest position. */
  readonly relative?: true;
  /** The basic variable is `slope` times the value, plus `offset`. */
  line(rest: Rest): [slope: number, offset: number];
}

export const SPECTRAL_TYPES: Readonly<Record<string, SpectralType>> = {
  FREQ: { basic: "F", units: "Hz", line: () => [1, 0] },
  ENER: { basic: "F", units: "J", line: () => [1 / PLANCK, 0] },
  WAVN: { basic: "F", units: "m-1", line: () => [LIGHT_SPEED, 0] },
  VRAD: { basic: "F", units: "m/s", relative: true, line: ({ frequency: f }) => [-f / LIGHT_SPEED, f] },
  WAVE: { basic: "W", units: "m", line: () => [1, 0] },
  VOPT: { basic: "W", units: "m/s", relative: true, line: ({ wavelength: w }) => [w / LIGHT_SPEED, w] },
  ZOPT: { basic: "W", units: "", relative: true, line: ({ wavelength: w }) => [w, w] },
  AWAV: { basic: "A", units: "m", line: () => [1, 0] },
  VELO: { basic: "V", units: "m/s", relative: true, line: () => [1, 0] },
  BETA: { basic: "V", units: "", relative: true, line: () => [LIGHT_SPEED, 0] },
};

export function isSpectralType(quantity: string): boolean {
  return Object.hasOwn(SPECTRAL_TYPES, quantity);
}
