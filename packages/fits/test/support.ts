import { MemorySink } from "@sciconv/model";
import { writeFits } from "../src/index.ts";

export async function written(dataset, options) {
  const sink = new MemorySink();
  await writeFits(dataset, sink, options);
  return Buffer.from(sink.bytes());
}
