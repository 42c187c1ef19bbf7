// The public interface. What is listed here is kept for good; the mapping in `convert` uses internal.ts.
export type { ForeignFile } from "./conventions/foreign.ts";
export type { GroupMember } from "./conventions/grouping.ts";
export { substrings } from "./conventions/substrings.ts";
export type { FitsCard, FitsHdu, HduKind } from "./hdu/view.ts";
export { type FitsFile, openFits } from "./open.ts";
export type { FitsOptions, WriteFitsOptions } from "./options.ts";
export { writeFits } from "./write.ts";
