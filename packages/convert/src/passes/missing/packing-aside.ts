// The last resort for packed 64-bit integers that a target can neither scale nor widen: it holds the stored
// numbers exactly, and their packing under other names.
import { isBig, Namespace, type NumericKind, packingOf } from "@sciconv/model/internal";
import * as z from "zod/mini";
import { renameAttributes } from "../../attributes.ts";
import type { Site } from "../../draft.ts";
import { names } from "../pass.ts";
import { exactCasts, numericKindOf } from "../types/cast.ts";
import { castTo } from "../types/retype.ts";
import { variablePass } from "../variable-pass.ts";

const PACKING = ["scale_factor", "add_offset"];

export const packingAside = variablePass({
  name: "packing-aside",
  /** What each of the two is called now. */
  note: names.check(z.length(PACKING.length)),

  /** `candidates` are those of the pass `retype`, which follows. */
  async lower(
    site,
    candidates: (site: Site, kind: NumericKind) => readonly NumericKind[],
    { survey, report, label },
  ) {
    const { variable, path } = site;
    const kind = numericKindOf(variable);
    if (!kind || !isBig(kind) || !packingOf(variable.attributes).isPacked) return undefined;
    const casts = candidates(site, kind).map((other) => castTo(variable, other));
    if (casts.length === 0 || (await exactCasts(variable, kind, casts, survey)).length > 0) return undefined;
    const aside = new Namespace(variable.attributes.keys()).claimAll(PACKING.map((name) => `stored_${name}`));
    renameAttributes(variable, new Map(PACKING.map((name, at) => [name, aside[at]])));
    report(
      "warning",
      path,
      `${label} cannot pack these ${kind} values, so readers must apply ${aside.join(" and ")} themselves`,
    );
    return aside;
  },

  raise({ variable }, aside) {
    if (PACKING.some((name) => variable.attributes.has(name))) return "it has a new packing";
    renameAttributes(variable, new Map(aside.map((name, at) => [name, PACKING[at]])));
    return undefined;
  },
});
