// Specification section IV.A.2.l.
import { decodeCell } from "@sciconv/model/internal";
import type { Cursor } from "../cursor.ts";
import type { Stage } from "../filters/pipeline.ts";

const MAX_STAGES = 32;
/** Below this, version 2 stores no name. */
const FIRST_NAMED_ID = 256;

export function parsePipeline(message: Cursor): Stage[] {
  const version = message.version(1, 2);
  const count = message.uint(1);
  if (count > MAX_STAGES) throw message.damaged(`lists ${count} filters`);
  if (version === 1) message.skip(6);
  return Array.from({ length: count }, (): Stage => {
    const id = message.uint(2);
    const nameBytes = version === 1 || id >= FIRST_NAMED_ID ? message.uint(2) : 0;
    const values = message.skip(2).uint(2);
    const name = decodeCell(message.bytes(nameBytes));
    const parameters = message.uints(values, 4);
    if (version === 1 && values % 2) message.skip(4);
    return { id, name, parameters };
  });
}
