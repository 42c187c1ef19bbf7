// What batches build on. It is not published and may change.
export { FORMATS, settleOutput } from "./formats/registry.ts";
export { checkOptions } from "./options.ts";
