import {
  type ByteSink,
  type ConvertOptions,
  convert,
  MemorySink,
  type Slice,
  UsageError,
} from "@sciconv/convert";
import { openScratch } from "@sciconv/model/browser";
import { parseSlice } from "@sciconv/model/internal";
import type { Calls, Converted, Settings } from "../protocol.ts";
import { countingSource, type Job } from "./job.ts";

interface BlobSink extends ByteSink {
  toBlob(): Promise<Blob>;
}

const PART_BYTES = 1 << 24;

async function scratchSink(id: string | undefined): Promise<BlobSink | undefined> {
  const file = id === undefined ? undefined : await openScratch(id);
  return file && { write: async (offset, bytes) => file.write(offset, bytes), toBlob: file.toBlob };
}

/** For browsers that give the page no file to write to. */
function memorySink(): BlobSink {
  const memory = new MemorySink();
  return {
    write: (offset, bytes) => memory.write(offset, bytes),
    async toBlob() {
      const parts: Blob[] = [];
      for (let start = 0; start < memory.size; start += PART_BYTES)
        parts.push(new Blob([memory.bytes(start, start + PART_BYTES)]));
      return new Blob(parts);
    },
  };
}

function itemsOf(list: string): string[] | undefined {
  const items = list
    .split(",")
    .map((item) => item.trim())
    .filter(Boolean);
  return items.length > 0 ? items : undefined;
}

function slicesOf(items: readonly string[]): Record<string, Slice> {
  const slices = new Map<string, Slice>();
  for (const item of items) {
    const parsed = parseSlice(item);
    if (!parsed)
      throw new UsageError(`"${item}" is not a slice`, { hint: "Write --slice like time=0:10, or level=2." });
    if (slices.has(parsed[0])) throw new UsageError(`the dimension ${parsed[0]} is sliced twice`);
    slices.set(...parsed);
  }
  return Object.fromEntries(slices);
}

function optionsOf({ select, slice, ...others }: Settings): ConvertOptions {
  const slices = itemsOf(slice);
  return { ...others, select: itemsOf(select), slice: slices && slicesOf(slices) };
}

/** It opens the file afresh, as the command does. It is cancelled by ending its worker. */
export async function convertFile(
  { file, settings, scratch }: Calls["convert"][0],
  { report: tell }: Job,
): Promise<Converted> {
  const options = optionsOf(settings);
  const sink = (await scratchSink(scratch)) ?? memorySink();
  let isWriting = false;
  const source = await countingSource(file, (read) => isWriting || tell({ read }));
  const report = await convert(source, sink, {
    ...options,
    onProgress(progress) {
      isWriting = true;
      tell(progress);
    },
  });
  return { report, output: await sink.toBlob() };
}
