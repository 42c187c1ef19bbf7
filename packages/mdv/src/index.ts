// The public interface. What is listed here is kept for good; the mapping in `convert` uses internal.ts.
export { type MdvFile, openMdv } from "./open.ts";
export { type FindMdvOptions, findMdv, type MdvEntry } from "./tree.ts";
export { type WriteMdvOptions, writeMdv } from "./write.ts";
