import type { Hdu } from "../hdu.ts";
import type { Tolerances } from "../rules.ts";

/** Rules on top of FITS 4.0. */
export interface Profile {
  readonly forbids?: Partial<Tolerances>;
  check(hdu: Hdu, primary: Hdu): void;
}
