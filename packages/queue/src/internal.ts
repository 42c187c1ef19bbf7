// What the command builds on. It is not published and may change.
export { batchOnQueue } from "./submit.ts";
export { work } from "./work.ts";
