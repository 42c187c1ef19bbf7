// Checks a file against DataMap as the Radar Software Toolkit writes it. docs/datamap.md lists the checks.
import type { ByteSource, FindingLog } from "@sciconv/model/internal";
import { type Found, walkRecords } from "../file/walk.ts";
import { decodeRecord } from "../records/decode.ts";
import { checkPortability } from "./portability.ts";
import { checkRadar } from "./radar.ts";

const STRUCTURE = "DataMap RFC 0006 section 2";

export function validateDatamap(source: ByteSource, log: FindingLog, signal?: AbortSignal): Promise<void> {
  const record = ({ number, offset, bytes, start, end }: Found): void => {
    const decoded = decodeRecord(bytes.subarray(start, end));
    for (const { variable, ...finding } of [...checkPortability(decoded), ...checkRadar(decoded)])
      log.add({ ...finding, place: { record: number, variable }, offset });
  };
  return walkRecords(
    source,
    {
      record,
      damage: ({ number, offset, reason }) =>
        log.add({ severity: "error", place: { record: number }, offset, clause: STRUCTURE, message: reason }),
    },
    signal,
  );
}
