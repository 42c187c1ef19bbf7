export type { Level, Plot, PlotOptions } from "./options.ts";
