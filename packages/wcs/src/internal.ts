// What the FITS mapping in `convert` needs. It is not published and may change.
export { axisTypeOf, celestialPairs, STOKES } from "./axis-type.ts";
export { imageKeywords, listKeywords, vectorKeywords } from "./keywords/forms.ts";
export { Keywords } from "./keywords/keywords.ts";
export { buildTransform, type Transform, type WorldAxis } from "./transform.ts";
