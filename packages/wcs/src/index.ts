// The public interface. What is listed here is kept for good; the other packages use internal.ts.
export type { WcsHeader } from "./keywords/keywords.ts";
export { type ReadWcsOptions, readWcs } from "./read.ts";
export { cfTimeUnits } from "./time/reference.ts";
export { fromUdunits, toUdunits } from "./units/translate.ts";
export type { Wcs, WcsAxis, WcsOptions } from "./wcs.ts";
