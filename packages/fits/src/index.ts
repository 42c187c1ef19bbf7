// The public interface. What is listed here is kept for good; the mapping in `convert` uses internal.ts.
export type { HduKind } from "./hdu/structure.ts";
export { type FitsCard, type FitsFile, type FitsHdu, openFits } from "./open.ts";
export { writeFits } from "./write.ts";
