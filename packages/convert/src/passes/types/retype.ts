// Stores numbers of a type that the target lacks in another, provided that no value changes.
import {
  exactly,
  isInteger,
  LossError,
  NUMERIC_KINDS,
  NUMERIC_SIZE,
  type NumericKind,
  type Scalar,
} from "@sciconv/model/internal";
import * as z from "zod/mini";
import { type Field, readable, type Site } from "../../draft.ts";
import { names } from "../pass.ts";
import { variablePass } from "../variable-pass.ts";
import { applyCast, type Cast, exactCasts, fillOf, numericKindOf, undoCast, widerKind } from "./cast.ts";

const note = z.object({
  kind: z.enum(NUMERIC_KINDS),
  /** The original fill value, if it had to be replaced. */
  fill: z.optional(z.string().check(z.regex(/^-?\d{1,21}(\.\d+)?(e[+-]\d+)?$/))),
  attributes: names,
});

interface Rules {
  /** Types to try, best first; none if the variable is fine as it is. */
  candidates(site: Site, kind: NumericKind): readonly NumericKind[];
  /** The way out when no candidate is exact. */
  readonly hint: string;
}

export function castTo(variable: Field, kind: NumericKind): Cast {
  const fill = fillOf(variable);
  if (fill === undefined || exactly(kind, fill) !== undefined) return { kind };
  return { kind, fill: isInteger(kind) ? exactly(kind, -(2 ** (8 * NUMERIC_SIZE[kind] - 1))) : Number.NaN };
}

export const retype = variablePass({
  name: "retype",
  note,

  async lower(site, rules: Rules, { survey, report, lossy, label }) {
    const { variable, path } = site;
    const from = numericKindOf(variable);
    const casts = from ? rules.candidates(site, from).map((kind) => castTo(variable, kind)) : [];
    if (!from || casts.length === 0) return undefined;
    const [exact] =
      casts[0].kind === widerKind(from) ? casts : await exactCasts(variable, from, casts, survey);
    const cast = exact ?? casts[casts.length - 1];
    if (!exact && !lossy) {
      throw new LossError(
        `${label} cannot store these ${from} values, and not all fit ${casts.map(({ kind }) => kind).join(" or ")} exactly`,
        {
          place: `variable ${readable(path).slice(1)}`,
          hint: rules.hint,
        },
      );
    }
    report(
      exact ? "changed" : "lost",
      path,
      `its ${from} values are ${exact ? "stored as" : "rounded to"} ${cast.kind}`,
    );
    const fill = cast.fill === undefined ? undefined : String(fillOf(variable));
    return { kind: from, fill, attributes: applyCast(variable, from, cast) };
  },

  raise({ variable }, { kind, fill, attributes }, { survey }) {
    const parse = (text: string): Scalar =>
      isInteger(kind) && /^-?\d+$/.test(text) ? BigInt(text) : Number(text);
    const original =
      fill === undefined || fillOf(variable) === undefined ? undefined : exactly(kind, parse(fill));
    return undoCast(variable, { kind, fill: original }, attributes, survey);
  },
});
