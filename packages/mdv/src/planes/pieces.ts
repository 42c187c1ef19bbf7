// A field's planes, taken so that memory stays small.
import { asFixed, BATCH_BYTES, Batch, type FixedBlock, NUMERIC_SIZE, tilesOf } from "@sciconv/model/internal";
import type { MdvField } from "../contents.ts";
import { planeBytes } from "../headers/encodings.ts";

const LARGE_PLANE_BYTES = 64 << 20;

/** For `overlap`: large planes are handled one at a time. */
export function planesInFlight(fields: readonly MdvField[]): { inFlight?: number } {
  return fields.some(({ header, kind }) => planeBytes(header, kind) > LARGE_PLANE_BYTES)
    ? { inFlight: 1 }
    : {};
}

/** Shows `visit` one plane in order, a few megabytes at a time. `first` counts cells. */
export async function visitPlane(
  { kind, header, reader }: MdvField,
  level: number,
  batch: Batch,
  visit: (block: FixedBlock, batch: Batch, first: number) => void,
): Promise<void> {
  const plane = { start: [0, level, 0, 0], count: [1, 1, header.ny, header.nx], step: [1, 1, 1, 1] };
  const tiles = [...tilesOf(plane, BATCH_BYTES / NUMERIC_SIZE[kind])];
  const within = tiles.length > 1 ? new Batch(batch.signal, batch.shelf) : undefined;
  for (const { region, first } of tiles) {
    batch.signal?.throwIfAborted();
    within?.recycle();
    visit(asFixed(await reader.read(region, within ?? batch)), within ?? batch, first);
  }
}
