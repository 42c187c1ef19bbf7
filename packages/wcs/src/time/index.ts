// What the FITS mapping needs for times, without the projections. It is not published and may change.
export { splitSince } from "@sciconv/model/internal";
export { Keywords } from "../keywords/keywords.ts";
export * from "./cf.ts";
export * from "./instant.ts";
export * from "./reference.ts";
export * from "./scales.ts";
