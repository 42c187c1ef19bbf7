// What the FITS mapping in `convert` needs. It is not published and may change.
export { fitsAsciiTable } from "./ascii/plan.ts";
export { canTileColumn, itemCodeOf } from "./bintable/plan.ts";
export { fitsRandomGroups, hasGroupKeyword } from "./groups/plan.ts";
export { PRIMARY } from "./hdu/names.ts";
export { columnKeywordOf, isCommentary, legalKeyword } from "./header/keywords.ts";
export { asCardValue, COMMENTARY_WIDTH } from "./header/render.ts";
export { bitpixOf } from "./image/bitpix.ts";
export { canTile } from "./image/plan.ts";
export * from "./index.ts";
export { FITS_ORIGIN, type Recalled, recall } from "./notes.ts";
export { isFits, readFits } from "./open.ts";
export { checkFitsOptions } from "./options.ts";
export { isShifted, kindAfterOffset, packingValue } from "./packing.ts";
export { extensionTypeOf, isSpecialRecords } from "./raw/extension.ts";
export { hasColumnKeyword } from "./table/column-cards.ts";
export { MAX_COLUMNS } from "./table/columns.ts";
