// The public interface of the `sciconv` package. What is listed here is kept for good.
export * from "@sciconv/model";
export type { Finding } from "@sciconv/model/internal";
export { convert } from "./convert.ts";
export { open } from "./open.ts";
export type { ConvertOptions, FormatName, ValidateOptions } from "./options.ts";
export type { Report, ReportEntry } from "./report.ts";
export { type Validation, validate } from "./validate.ts";
