// The public interface of the `sciconv` package. What is listed here is kept for good.
export * from "@sciconv/model";
export type { Finding } from "@sciconv/model/internal";
export { convert } from "./convert.ts";
export { diff } from "./diff/index.ts";
export type { Comparison, Difference, DiffOptions } from "./diff/types.ts";
export { registerFormat } from "./formats/custom.ts";
export type { CustomFormat } from "./formats/custom-format.ts";
export { open } from "./open.ts";
export type { ConvertOptions, FormatName, ValidateOptions } from "./options.ts";
export type { Report, ReportEntry } from "./report.ts";
export { rename, select, setAttributes, slice, unpack } from "./transforms/library.ts";
export type { AttributeEdits, Slice } from "./transforms/options.ts";
export { type Validation, validate } from "./validate.ts";
