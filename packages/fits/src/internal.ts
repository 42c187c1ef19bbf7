// What the FITS mapping in `convert` needs. It is not published and may change.
export { hasColumnKeyword } from "./bintable/column-cards.ts";
export { MAX_COLUMNS } from "./bintable/layout.ts";
export { itemCodeOf } from "./bintable/plan.ts";
export { PRIMARY } from "./hdu/names.ts";
export { isCommentary, legalKeyword } from "./header/keywords.ts";
export { asCardValue, COMMENTARY_WIDTH } from "./header/render.ts";
export { bitpixOf } from "./image/bitpix.ts";
export * from "./index.ts";
export { FITS_ORIGIN, type Recalled, recall } from "./notes.ts";
export { isFits, readFits } from "./open.ts";
export { isShifted, kindAfterOffset, packingValue } from "./packing.ts";
