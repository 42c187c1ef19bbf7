// What the MDV mapping in `convert` needs. It is not published and may change.
export { CHUNK_ID, CHUNK_INFO } from "./chunks.ts";
export { MDV_ORIGIN, notedHeader } from "./notes.ts";
export { readMdv } from "./open.ts";
export { backwardAxes } from "./plan/axis.ts";
export { type Plan, planContents, requireGrids } from "./plan/contents.ts";
export type { Planning } from "./plan/context.ts";
export { isLatitude, isLongitude } from "./plan/coordinates.ts";
export { axisPositions } from "./plan/field.ts";
export { geometryOf } from "./plan/geometry-key.ts";
export { LINKS, leftoversOf, spellings } from "./plan/leftovers.ts";
export { positionsOfGrid } from "./plan/positions.ts";
export { findRoles } from "./plan/roles.ts";
export { readTimes } from "./plan/times.ts";
export { isColour } from "./plan/values.ts";
export { withAxes } from "./readers.ts";
export { pathInTree } from "./tree.ts";
export { writeContents } from "./write.ts";
