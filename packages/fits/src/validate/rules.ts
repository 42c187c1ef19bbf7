// How severe a breach is, and which clause it cites.
import type { Finding } from "@sciconv/model/internal";

export type Rule = Pick<Finding, "severity" | "clause">;

export function must(section: string): Rule {
  return { severity: "error", clause: `FITS 4.0 section ${section}` };
}

/** A recommendation, or a rule that archives widely disregard or that came after many files were written. */
export function should(section: string): Rule {
  return { ...must(section), severity: "warning" };
}

/** What FITS 4.0 puts up with and a profile may forbid. Undefined means that it is not worth a finding. */
export const TOLERATED = {
  notSimple: should("4.4.1.1"),
  simpleSpecialRecords: should("3.5"),
  overlappingFields: should("7.2.4"),
  impliedPoint: should("7.2.5"),
  blanksAfterReal: undefined,
  controlsBetweenFields: undefined,
  offsetOfEmptyArray: { ...should("7.3.5"), severity: "advice" },
  noLongestArray: undefined,
  arrayShorterThanTdim: should("7.3.2"),
  fractionalLimit: should("7.3.2"),
} satisfies Record<string, Rule | undefined>;

export type Tolerances = Readonly<Record<keyof typeof TOLERATED, Rule | undefined>>;
