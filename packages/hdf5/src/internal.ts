// What the HDF5 mapping in `convert` needs. It is not published and may change.
export * from "./index.ts";
export { MAX_RANK } from "./message/dataspace.ts";
export { readHdf5 } from "./open.ts";
export { validateHdf5 } from "./validate.ts";
export { hasLists, holdsType } from "./write/datatypes.ts";
export { linksToRestore } from "./write/links.ts";
export { rowType } from "./write/rows.ts";
export * from "./write/rules.ts";
