// What a dataset has that its MDV file would not give back.
import type { Attributes, GroupParts, VariableParts } from "@sciconv/model/internal";
import { describeContents } from "../describe/contents.ts";
import { isComputedPosition } from "../geometry/positions.ts";
import { textIn } from "../headers/struct.ts";
import type { Flat, Plan } from "./contents.ts";
import { findRoles, heldVariables, timeVariables } from "./roles.ts";

/** Attributes that only tie variables together, or name the convention that does. */
export const LINKS: readonly string[] = ["Conventions", "coordinates", "grid_mapping", "bounds"];

interface Leftovers {
  /** The dataset as a reader of the file would see it. */
  readonly view: Omit<GroupParts, "name">;
  /** Those that are neither fields nor held in the headers. */
  readonly variables: readonly VariableParts[];
  /** Whether some field would come back under another name. */
  readonly renames: boolean;
  /** Attributes that would be dropped or changed. Those of the root have no owner. */
  readonly attributes: readonly { readonly owner: VariableParts | undefined; readonly name: string }[];
}

/** Attributes as text, which tells whether they have changed. The links are left out. */
export function spellings(attributes: Attributes): [name: string, text: string][] {
  return [...attributes].flatMap(([name, { value }]): [string, string][] =>
    LINKS.includes(name) ? [] : [[name, String(value)]],
  );
}

export function leftoversOf(root: Flat, plan: Plan): Leftovers {
  const view = describeContents(plan, () => {});
  const roles = findRoles(root.variables);
  const held = heldVariables(roles);
  const clocks = new Set(timeVariables(roles.time));
  const fields = new Map(plan.fields.map(({ variable }, index) => [variable, view.variables[index]]));
  const companions = view.variables.slice(fields.size).map(({ attributes }) => attributes);
  const absent = (
    owner: VariableParts | undefined,
    attributes: Attributes,
    homes: readonly Attributes[],
  ): Leftovers["attributes"] =>
    spellings(attributes)
      .filter(
        ([name, text]) => !homes.some((home) => home.has(name) && String(home.get(name)?.value) === text),
      )
      // Coordinates have no missing values, though xarray gives them all a fill value.
      .filter(([name]) => name !== "_FillValue" || homes !== companions)
      // It also respells the units of every time, and the headers hold the instant in any units.
      .filter(([name]) => name !== "units" || !(owner && clocks.has(owner)))
      .map(([name]) => ({ owner, name }));
  return {
    view,
    renames: plan.fields.some(({ name, noted, header }) => !noted && name !== textIn(header.field_name)),
    variables: root.variables.filter((variable) => !held.has(variable) && !isComputedPosition(variable)),
    attributes: [
      ...absent(undefined, root.attributes, [view.attributes]),
      ...[...held].flatMap((variable) => {
        const field = fields.get(variable);
        return absent(variable, variable.attributes, field ? [field.attributes] : companions);
      }),
    ],
  };
}
