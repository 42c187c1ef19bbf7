export {
  type Outline,
  type OutlineAttribute,
  type OutlineNode,
  type OutlineOptions,
  outlineOf,
} from "./outline.ts";
export { type Page, type PageOptions, pageOf } from "./page.ts";
