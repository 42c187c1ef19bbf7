// For the command and the page. It is not published and may change.
export { canPlot, obviousPath } from "./choose.ts";
export { COLOUR_MAPS, type ColourMap, type Level, type Plot, type PlotOptions } from "./options.ts";
export { plot } from "./plot.ts";
