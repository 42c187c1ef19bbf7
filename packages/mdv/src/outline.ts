// What `convert` needs before it knows that MDV is involved. The reader and writer are loaded only if it is.
export { checkCompression, type MdvCompression } from "./options.ts";
export { masterIdOf, RESIDUE_NAME } from "./signature.ts";
