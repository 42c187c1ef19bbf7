export type { Filter, FilterContext } from "./filters/filter.ts";
