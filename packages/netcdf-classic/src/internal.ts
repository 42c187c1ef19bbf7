// What the netCDF mapping in `convert` needs. It is not published and may change.
export * from "./index.ts";
export { legalName } from "./names.ts";
export { DEFAULT_FILL, isNcType } from "./nc-type.ts";
export { loadNotes, NETCDF_ORIGIN } from "./notes.ts";
export { readNetcdf } from "./open.ts";
export { plainestVariant } from "./plan.ts";
export { markedUnsigned } from "./unsigned.ts";
export { isVariant, VARIANTS, variantOf } from "./variant.ts";
