// The public interface of `sciconv/sdtp`. What is listed here is kept for good.
export type { LogEntry } from "./log.ts";
export type { FileEntry } from "./protocol/file-entry.ts";
export type { ProviderConfig } from "./provider/options.ts";
export { type Provider, type ServeOptions, serve } from "./provider/serve.ts";
export { type StagedFile, type StageOptions, stage } from "./provider/stage.ts";
export { type ProviderStatus, status } from "./provider/status.ts";
export { list } from "./subscriber/list.ts";
export type { ConnectOptions, ListOptions, PullOptions, PullResult } from "./subscriber/options.ts";
export { pull } from "./subscriber/pull.ts";
export { register } from "./subscriber/register.ts";
