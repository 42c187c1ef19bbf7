// Data that was DataMap goes back as plain records, without residue: radar software rejects fields it does not know.
import {
  fitsField,
  helperColumns,
  isNumberType,
  type Kind,
  meaningOf,
  type Notes,
  RESIDUE_SCALAR,
} from "@sciconv/datamap/internal";
import { settleAll, unlikelyValue } from "@sciconv/model/internal";
import { byName, type Field, ownersOf, type Scope, sitesOf } from "../../draft.ts";
import type { Step } from "../../passes/pass.ts";
import { fillOf, numericKindOf, undoCast } from "../../passes/types/cast.ts";
import { TEXT_STEPS } from "./foreign.ts";
import { settleTimes } from "./times.ts";

/** Attributes that say how a file is arranged, not what its values mean. */
const STRUCTURAL = ["ancillary_variables", "coordinates", "_Encoding"];

/** Undefined if edits have left it a table that records can hold. */
export function whyNotRecords(root: Scope, notes: Notes): string | undefined {
  const [table, other] = root.children;
  if (!table?.rows || other) return "it is no longer one table";
  if (root.attributes.has(RESIDUE_SCALAR)) return "it has residue that cannot be used";
  const known = new Set([...notes.scalars, ...notes.arrays].map(([name]) => name));
  const columns = new Set(table.variables.map(({ name }) => name));
  for (const { variable, scope } of sitesOf(root)) {
    const { name, type, dimensions, attributes } = variable;
    const isText = type.kind === "char" || type.kind === "text";
    if (scope === root && (known.has(name) || columns.has(name)))
      return `${name} does not run along the records`;
    if (!isText && !fitsField(type, dimensions.length + Number(scope === root)))
      return `${name} has a type that DataMap lacks`;
    if (attributes.has("scale_factor") || attributes.has("add_offset")) return `${name} is packed`;
  }
  return undefined;
}

/** xarray turns integers into floats when it masks or picks rows, and readers look fields up by their type. */
function restoreTypes(table: Scope, notes: Notes): Step {
  const columns = byName(table.variables);
  return {
    name: "restore-types",
    async run(_root, { survey, report }) {
      const restore = async ([name, type, more]: Notes["scalars"][number]): Promise<void> => {
        const column = columns.get(name);
        const kind = column && numericKindOf(column);
        if (!column || !kind || kind === type || !isNumberType(type)) return;
        const isScalar = column.type.kind !== "ragged" && column.dimensions.length === 1;
        const fill =
          isScalar && more?.optional && fillOf(column) !== undefined ? unlikelyValue(type) : undefined;
        const why = await undoCast(column, { kind: type, fill }, ["_FillValue"], survey);
        if (why) report("warning", `/${table.name}/${name}`, `is written as ${kind}: ${why}`);
      };
      await settleAll([...notes.scalars, ...notes.arrays].map(restore));
      return [];
    },
  };
}

/** Reports the attributes that reading the records again would not bring back. */
function dropAttributes(notes: Notes): Step {
  const helpers = helperColumns(notes);
  const fields = new Map(
    [...notes.scalars, ...notes.arrays].map(([column, , more]) => [column, more?.spelling ?? column]),
  );
  const comesBack = (variable: Field, name: string): boolean => {
    const field = fields.get(variable.name);
    const [longName, units] = (field !== undefined && meaningOf(notes.kind as Kind, field)) || [];
    const { value } = variable.attributes.get(name) ?? {};
    const marksAbsent =
      field !== undefined && variable.type.kind !== "ragged" && variable.dimensions.length === 1;
    if (name === "_FillValue") return marksAbsent || Number.isNaN(value);
    return (name === "long_name" && value === longName) || (name === "units" && value === units);
  };
  return {
    name: "drop-attributes",
    run(root, { report }) {
      for (const { node, variable, path } of ownersOf(root)) {
        if (variable && helpers.has(variable.name)) continue;
        const lost = [...node.attributes.keys()].filter(
          (name) => !STRUCTURAL.includes(name) && !(variable && comesBack(variable, name)),
        );
        if (lost.length > 0)
          report("lost", path, `DataMap records have no place for its attributes (${lost.join(", ")})`);
      }
      root.attributes.clear();
      return [];
    },
  };
}

export function returningSteps(table: Scope, notes: Notes): Step[] {
  const withoutNotes = ({ name, run }: Step): Step => ({
    name,
    run: async (root, context) => (await run(root, context)).slice(0, 0),
  });
  return [
    restoreTypes(table, notes),
    settleTimes(table, notes),
    dropAttributes(notes),
    ...TEXT_STEPS.map(withoutNotes),
  ];
}
