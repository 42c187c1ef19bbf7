// What the netCDF mapping in `convert` needs. It is not published and may change.

export { MAX_RANK } from "./header/decode.ts";
export * from "./index.ts";
export { isNcType } from "./nc-type.ts";
export { loadNotes, NETCDF_ORIGIN } from "./notes.ts";
export { readNetcdf } from "./open.ts";
export { plainestVariant } from "./plan.ts";
export { isVariant, VARIANTS, variantOf } from "./variant.ts";
