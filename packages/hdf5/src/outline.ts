// What `convert` needs before it knows that HDF5 is involved. The reader and writer are loaded only if it is.
export { loadNotes } from "./notes.ts";
export { deflateLevel } from "./options.ts";
export { findSignature } from "./signature.ts";
