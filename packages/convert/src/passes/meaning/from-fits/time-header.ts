import { Keywords, REFERENCE_KEYWORDS } from "@sciconv/wcs/time";
import type { Node, Scope } from "../../../draft.ts";

/** Columns that readers take for times by their names alone. */
export const TIME_COLUMN = /^(TIME|T?START|T?STOP)$/i;

const REFERENCE = /^(M?JD|DATE)REF/;

/** An HDU's time keywords, with those that it inherits. Writers that omit INHERIT still mean one scale for the file. */
export function timeHeaderOf({ attributes }: Node, root: Scope): Keywords {
  const inherits = attributes.get("INHERIT")?.value;
  const hasReference = [...attributes.keys()].some((name) => REFERENCE.test(name));
  const inherited = [...root.attributes].filter(([name]) =>
    name === "TIMESYS"
      ? inherits !== false
      : inherits === true &&
        (REFERENCE_KEYWORDS.test(name) || name === "TIMEUNIT") &&
        !(hasReference && REFERENCE.test(name)),
  );
  return Keywords.of(new Map([...inherited, ...attributes]));
}
