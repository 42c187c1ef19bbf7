// What `convert` needs before it knows that HDF5 is involved. The reader and writer are loaded only if it is.
export { HDF5_ORIGIN, loadNotes } from "./notes.ts";
export { deflateLevel } from "./options.ts";
export { findSignature } from "./signature.ts";
