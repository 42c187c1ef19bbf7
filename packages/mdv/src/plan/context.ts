import {
  createVariable,
  decode,
  textOf,
  UnsupportedError,
  type VariableParts,
} from "@sciconv/model/internal";

/** What fitting a dataset to MDV may do, and whom it tells. */
export interface Planning {
  readonly signal?: AbortSignal;
  /** Allows values and positions to be rounded by more than is harmless. */
  readonly lossy: boolean;
  report(kind: "changed" | "lost" | "warning", variable: VariableParts | undefined, message: string): void;
}

export function refusal(variable: VariableParts, reason: string, hint: string): UnsupportedError {
  return new UnsupportedError(reason, { place: `variable ${variable.name}`, hint });
}

export function textNamed({ attributes }: VariableParts, name: string): string {
  return textOf(attributes.get(name))?.trim() ?? "";
}

/** The variables that an attribute such as `coordinates` names. */
export function namesIn(variable: VariableParts, attribute: string): string[] {
  return textNamed(variable, attribute)
    .split(/[\s:]+/)
    .filter(Boolean);
}

export function namedBy(variables: readonly VariableParts[], attributes: readonly string[]): Set<string> {
  return new Set(variables.flatMap((variable) => attributes.flatMap((name) => namesIn(variable, name))));
}

/** All the physical values of a small variable, such as a coordinate. */
export async function numbersIn(parts: VariableParts, signal: AbortSignal | undefined): Promise<number[]> {
  const variable = createVariable(parts);
  return Array.from<number | bigint, number>(
    decode(variable, await variable.read({ signal })) as Float64Array,
    Number,
  );
}
