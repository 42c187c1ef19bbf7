export function temporaryFolder(): string {
  return "/tmp";
}

/** This build keeps its files in memory. */
export function importH5wasm(): Promise<typeof import("h5wasm")> {
  return import("h5wasm");
}
