// The public interface. What is listed here is kept for good; the mapping in `convert` uses internal.ts.
export { type NetcdfFile, openNetcdf } from "./open.ts";
export type { NetcdfVariant } from "./variant.ts";
export { type WriteNetcdfOptions, writeNetcdf } from "./write.ts";
