import type { Finding, FindingLog } from "@sciconv/model/internal";
import type { NetcdfVariant } from "../variant.ts";

/** Files a finding under a numbered requirement of the OGC standard. */
export type Report = (
  severity: Finding["severity"],
  requirement: number,
  message: string,
  offset: number | undefined,
  place?: Finding["place"],
) => void;

export function reporterFor(variant: NetcdfVariant, log: FindingLog): Report {
  // The OGC standard ends at CDF-2. The CDF-5 grammar widens its fields and keeps its rules.
  const extended = variant === "cdf5" ? ", with the CDF-5 grammar" : "";
  return (severity, requirement, message, offset, place = {}) =>
    log.add({
      severity,
      place,
      offset,
      clause: `OGC 10-092r3 requirement ${requirement}${extended}`,
      message,
    });
}
