// Fixed-width text must be declared as ASCII or UTF-8. C programs that expect the one cannot read the other,
// and h5py will not decode UTF-8 that is declared as ASCII. So the values decide.
import { type Group, packed, Surveyor, settleAll, type Variable } from "@sciconv/model/internal";

function variablesOf({ variables, tables, groups }: Group): Variable[] {
  return [...variables, ...tables.flatMap(({ columns }) => columns), ...groups.flatMap(variablesOf)];
}

/** The variables and columns whose fixed-width text is not known to be ASCII. */
export async function beyondAscii(root: Group, signal: AbortSignal | undefined): Promise<Set<Variable>> {
  const survey = new Surveyor(signal);
  const all = variablesOf(root);
  const verdicts = await settleAll(
    all.map(async (variable) => {
      const { type } = variable;
      if (type.kind !== "text" || type.width === undefined) return type.kind === "compound";
      return survey.some(variable, (block, batch) => packed(block, batch).some((byte) => byte > 127));
    }),
  );
  return new Set(all.filter((_, index) => verdicts[index]));
}
