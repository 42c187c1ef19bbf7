import type { Attributes, Dataset, Dimension, Group, Table, Variable } from "@sciconv/convert";
import { attributeText, typeName } from "@sciconv/model/internal";
import { plural } from "../terminal.ts";

const MAX_ATTRIBUTES = 8;
const MAX_VALUE_LENGTH = 70;

function indented(lines: readonly string[]): string[] {
  return lines.map((line) => `  ${line}`);
}

function attributeLines(attributes: Attributes, all: boolean): string[] {
  const shown = all ? [...attributes] : [...attributes].slice(0, MAX_ATTRIBUTES);
  const lines = shown.map(([name, attribute]) => {
    const text = attributeText(attribute);
    return `:${name} = ${all || text.length <= MAX_VALUE_LENGTH ? text : `${text.slice(0, MAX_VALUE_LENGTH)}...`}`;
  });
  const hidden = attributes.size - shown.length;
  return hidden ? [...lines, `... ${plural(hidden, "more attribute")} (--all shows them)`] : lines;
}

function axisText({ name, size, unlimited }: Dimension): string {
  return `${name}=${size}${unlimited ? " unlimited" : ""}`;
}

function variableLines(variables: readonly Variable[], skippedAxes: number, all: boolean): string[] {
  const width = variables.reduce((most, { name }) => Math.min(24, Math.max(most, name.length)), 0);
  return variables.flatMap(({ name, type, dimensions, attributes }) => {
    const axes = dimensions.slice(skippedAxes).map(axisText).join(", ");
    return [
      `${name.padEnd(width)}  ${typeName(type)}${axes && ` (${axes})`}`,
      ...indented(attributeLines(attributes, all)),
    ];
  });
}

function tableLines({ name, rows, columns, attributes }: Table, all: boolean): string[] {
  const title = `table ${name}: ${plural(rows.size, "row")}, ${plural(columns.length, "column")}`;
  return [title, ...indented([...attributeLines(attributes, all), ...variableLines(columns, 1, all)])];
}

function groupLines(group: Group, all: boolean): string[] {
  return [
    ...attributeLines(group.attributes, all),
    ...variableLines(group.variables, 0, all),
    ...group.tables.flatMap((table) => tableLines(table, all)),
    ...group.groups.flatMap((child) => [`group ${child.name}`, ...indented(groupLines(child, all))]),
  ];
}

export function treeOf(dataset: Dataset, all: boolean): string[] {
  const refused = dataset.refused.map(({ path, error }) => `unreadable ${path.slice(1)}: ${error.reason}`);
  const types = (dataset.types ?? []).flatMap(({ path, type, attributes }) => [
    `type ${path.slice(1)}: ${typeName(type)}`,
    ...indented(attributeLines(attributes, all)),
  ]);
  const links = (dataset.links ?? []).map(
    ({ path, kind, target, file }) =>
      `${kind} link ${path.slice(1)} -> ${target}${file === undefined ? "" : ` in ${file}`}`,
  );
  return [
    `${dataset.file}: ${dataset.format}`,
    ...indented([...groupLines(dataset, all), ...types, ...links, ...refused]),
  ];
}
