// Checks a file against OGC 10-092r3 and the CDF-5 grammar. docs/validate.md maps the 24 requirements to checks.
import { type ByteSource, type FindingLog, readBytes, WarningLog } from "@sciconv/model/internal";
import { countRecords } from "../extents.ts";
import { DamagedHeaderError, readHeader } from "../header/decode.ts";
import { layoutOf } from "../layout.ts";
import type { NetcdfVariant } from "../variant.ts";
import { checkData } from "./data.ts";
import { checkHeader } from "./header.ts";
import { reporterFor } from "./report.ts";

export async function validateNetcdf(
  source: ByteSource,
  variant: NetcdfVariant,
  log: FindingLog,
  signal?: AbortSignal,
): Promise<void> {
  const report = reporterFor(variant, log);
  // The reader's warnings name no clause or offset; the checks find the same oddities again.
  const warnings = new WarningLog();
  try {
    const parsed = await readHeader(source, variant, warnings, signal);
    const described = { ...parsed, source, layout: layoutOf(parsed.header), warnings };
    const file = { ...described, records: countRecords(described) };
    checkHeader(file, await readBytes(source, 0, parsed.headerBytes, signal), report);
    await checkData(file, report, signal);
  } catch (error) {
    if (!(error instanceof DamagedHeaderError)) throw error;
    report("error", error.requirement, error.reason, error.offset, { variable: error.variable });
  }
}
