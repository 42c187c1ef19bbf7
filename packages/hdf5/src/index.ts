// The public interface. What is listed here is kept for good; the mapping in `convert` uses internal.ts.
export type { Filter, FilterContext } from "./filters/filter.ts";
export { registerFilter } from "./filters/pipeline.ts";
export type { Hdf5Variant } from "./netcdf4.ts";
export { type Hdf5File, openHdf5 } from "./open.ts";
export type { Hdf5Options } from "./options.ts";
export { type WriteHdf5Options, writeHdf5 } from "./write.ts";
