// What `convert` needs of DataMap before it knows that a file is one. It leaves out the reader and the writer.
export * from "./notes.ts";
export * from "./radar/kinds.ts";
export { isDatamap } from "./wire/header.ts";
