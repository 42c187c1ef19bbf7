import type { Finding, FindingLog } from "@sciconv/model/internal";

/** The ICD's sections have titles and no numbers. */
export type Section =
  "Overview" | "Master header" | "Field header" | "Vlevel header" | "Chunk header" | "Field data";

export type Report = (
  severity: Finding["severity"],
  section: Section,
  message: string,
  offset: number | undefined,
  field?: string,
) => void;

export function reporterFor(log: FindingLog): Report {
  return (severity, section, message, offset, variable) =>
    log.add({ severity, place: { variable }, offset, clause: `MDV ICD, ${section}`, message });
}
