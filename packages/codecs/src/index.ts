export { openWith, writeGzipped } from "./whole-file.ts";
