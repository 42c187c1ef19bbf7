// What `sciconv info` needs. It must start quickly, so nothing here loads the code that spells values.
export { type Found, find, isWithin } from "./find.ts";
export { type Outline, type OutlineAttribute, type OutlineNode, outlineOf } from "./outline.ts";
export { plural, printable, shortened } from "./words.ts";
