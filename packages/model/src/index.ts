// The public interface. What is listed here is kept for good; the other packages use internal.ts.
export type { Attribute, Attributes, AttributeValue } from "./attribute.ts";
export {
  type AttributeInit,
  buildDataset,
  type GroupInit,
  type TableInit,
  type VariableInit,
} from "./builder.ts";
export type { Dataset, Link, NamedType, Refusal, Warning } from "./dataset.ts";
export { type DecodeOptions, decode } from "./decode.ts";
export type { Dimension } from "./dimension.ts";
export {
  DamagedInputError,
  IoError,
  LossError,
  SciconvError,
  UnsupportedError,
  UsageError,
} from "./errors.ts";
export type { Group } from "./group.ts";
export { type ByteSink, MemorySink, type Output, type Progress, type WriteOptions } from "./io/sink.ts";
export type { ByteSource, Input, OpenOptions } from "./io/source.ts";
export type { HttpOptions } from "./io/url.ts";
export { LimitError, type Limits } from "./limits/limits.ts";
export type { RowBatch, Table, TableScanOptions } from "./table.ts";
export type { DataType, IntegerKind, Member, NumericKind } from "./types.ts";
export type { NumericArray } from "./values/numbers.ts";
export type { ValuesInit } from "./values/to-blocks.ts";
export type { CompoundValues, RaggedValues, Values } from "./values/values.ts";
export type { ReadOptions, Variable } from "./variable.ts";
