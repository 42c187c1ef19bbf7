// The library words its advice for the command line. This rewords it for the page.
import { labelOf } from "./formats.ts";

/** The label of the page's control for each flag. */
const CONTROLS: Readonly<Record<string, string>> = {
  "--lossy": "Allow loss",
  "--salvage": "Salvage damaged records",
  "--select": "Variables",
  "--slice": "Slices",
  "--no-residue": "No notes for the way back",
};

const COMMAND_TALK = /--[a-z]|\bsciconv [a-z]+ prints\b/;
const ELSEWHERE = "The sciconv command has further options for this.";

/** For reasons and reports, which quote the file: nothing else in them is touched. */
export function withoutAsides(text: string): string {
  return text.replace(/ \((--(to|external)\b|the option )[^()]*\)/g, "");
}

/** Flags become the names of controls, and advice that cannot be followed here is left out. */
export function plainHint(hint: string): string {
  const reworded = withoutAsides(hint)
    .replace(/such as --slice /g, "such as ")
    .replace(/--slice (?=\S+=)/g, "--slice set to ")
    .replace(/use --to (\w+)/g, (_all, format: string) => `use ${labelOf(format)}`)
    .replace(/--[a-z-]+/g, (flag) => (flag in CONTROLS ? `“${CONTROLS[flag]}”` : flag));
  const clauses = reworded.split(/(?<=\.) (?=[A-Z])|; (?=or )/);
  const kept = clauses.filter((clause) => !COMMAND_TALK.test(clause));
  if (kept.length === clauses.length) return reworded;
  const alone = (clause: string): string =>
    clause.replace(/^(?:or )?(.)/i, (_all, letter: string) => letter.toUpperCase()).replace(/\.?$/, ".");
  return [...kept.map(alone), ELSEWHERE].join(" ");
}
