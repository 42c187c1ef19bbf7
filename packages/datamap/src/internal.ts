// What the DataMap mapping in `convert` needs. It is not published and may change.
export { fitsScalar } from "./file/attributes.ts";
export * from "./index.ts";
export { readDatamap } from "./open.ts";
export * from "./outline.ts";
export * from "./radar/clock.ts";
export { meaningOf } from "./radar/vocabulary.ts";
export { MAX_RANK } from "./wire/field.ts";
export { isNumberType } from "./wire/types.ts";
export { fitsField } from "./write/plan.ts";
