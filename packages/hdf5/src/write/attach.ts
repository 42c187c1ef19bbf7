// Makes datasets dimension scales, and attaches them to the axes that they describe.
import { checkpoint, viewOf } from "@sciconv/model/internal";
import { declared, type Library, withBytes } from "./h5wasm.ts";
import type { PlannedDataset } from "./plan.ts";

/**
 * The library writes a scale's whole list of uses again for each new one, which takes quadratic time and uses
 * up the numbers that order attributes. So a longer list is cleared this often, and written once at the end.
 */
const USES_PER_LIST = 32;
const USE_BYTES = 16;
const USES = "REFERENCE_LIST";

type Use = readonly [path: string, axis: number];

function writeUses(library: Library, file: bigint, scale: string, uses: readonly Use[]): void {
  const bytes = new Uint8Array(uses.length * USE_BYTES);
  for (const [index, [path, axis]] of uses.entries()) {
    bytes.set(library.create_object_reference(file, path), index * USE_BYTES);
    viewOf(bytes).setUint32(index * USE_BYTES + 8, axis, true);
  }
  const members = [
    declared("reference", 8, [], { name: "dataset", offset: 0 }),
    declared("integer", 4, [], { name: "dimension", offset: 8 }),
  ];
  const type = declared("compound", USE_BYTES, [uses.length], { compound_type: { nmembers: 2, members } });
  withBytes(library, bytes, (pointer) => library.create_attribute(file, scale, USES, pointer, type));
}

export async function attachScales(
  library: Library,
  file: bigint,
  datasets: readonly PlannedDataset[],
  signal: AbortSignal | undefined,
): Promise<void> {
  const usesOf = new Map<string | undefined, Use[]>(datasets.map(({ path }) => [path, []]));
  for (const { path, scales } of datasets)
    for (const [axis, scale] of scales.entries()) usesOf.get(scale)?.push([path, axis]);
  for (const { path: scale, label } of datasets) {
    if (label === undefined) continue;
    const uses = usesOf.get(scale) ?? [];
    const isLong = uses.length > USES_PER_LIST;
    if (!isLong) library.set_scale(file, scale, label);
    for (const [index, [path, axis]] of uses.entries()) {
      await checkpoint(signal);
      library.attach_scale(file, path, scale, axis);
      if (isLong && ((index + 1) % USES_PER_LIST === 0 || index === uses.length - 1))
        for (const name of [USES, "CLASS"]) library.delete_attribute(file, scale, name);
    }
    if (!isLong) continue;
    library.set_scale(file, scale, label);
    writeUses(library, file, scale, uses);
  }
}
