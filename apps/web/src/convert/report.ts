import type { Report, ReportEntry } from "@sciconv/convert";
import { element } from "../dom.ts";
import { entryGroup } from "../entries.ts";
import { labelOf } from "../formats.ts";
import { bytesText } from "../words.ts";

const GROUPS: readonly (readonly [ReportEntry["kind"], string])[] = [
  ["lost", "Lost"],
  ["warning", "Warnings"],
  ["changed", "Reversible changes"],
];

export function verdictOf(report: Report): string {
  if (report.entries.some(({ kind }) => kind === "lost")) return "Converted, with losses";
  return report.entries.some(({ kind }) => kind === "warning")
    ? "Converted, with warnings"
    : "Converted, nothing lost";
}

/** The verdict, and the entries by kind with the gravest first. */
export function reportOf(report: Report, size: number): [verdict: HTMLElement, ...groups: HTMLElement[]] {
  const [gravest] = GROUPS.find(([kind]) => report.entries.some((entry) => entry.kind === kind)) ?? [
    "changed",
  ];
  const verdict = element(
    "div",
    { class: `notice ${gravest}` },
    element("strong", {}, verdictOf(report)),
    element("p", {}, `${labelOf(report.from ?? "")} to ${labelOf(report.to)}, ${bytesText(size)}`),
  );
  const groups = GROUPS.flatMap(([kind, title]) => {
    const entries = report.entries.filter((entry) => entry.kind === kind);
    return entries.length > 0 ? [entryGroup(title, entries, true)] : [];
  });
  return [verdict, ...groups];
}
