// A compound becomes one variable per member.
import {
  joinElements,
  joinMembers,
  type MemberBlock,
  mapBlocks,
  shapeOf,
  splitElements,
} from "@sciconv/model/internal";
import * as z from "zod/mini";
import type { Field, Site } from "../../draft.ts";
import { size } from "../pass.ts";
import { variablePass } from "../variable-pass.ts";

/** Each member's name, its variable, and how many dimensions it adds. The first variable keeps the attributes. */
const note = z.object({
  name: z.string(),
  members: z.array(z.tuple([z.string(), z.string(), size])).check(z.minLength(1)),
});

export const compound = variablePass({
  name: "compound",
  note,

  lower(site, rules: { holds(site: Site): boolean } | undefined, { make, report }) {
    const { variable, scope, path } = site;
    const { type, reader, name } = variable;
    if (type.kind !== "compound" || rules?.holds(site)) return undefined;
    const fields = type.members.map((member, index): Field => {
      const flat = make.name(scope, `${name}_${member.name}`);
      const shape = member.shape ?? [];
      const own = mapBlocks(reader, (block) => (block as MemberBlock).members[index]);
      return {
        name: flat,
        type: member.type,
        dimensions: [
          ...variable.dimensions,
          ...shape.map((length) => make.axis(scope, `${flat}_dim`, length)),
        ],
        attributes: index ? new Map() : variable.attributes,
        reader: splitElements(own, member.type, shape),
      };
    });
    Object.assign(variable, fields[0]);
    scope.variables.splice(scope.variables.indexOf(variable) + 1, 0, ...fields.slice(1));
    report("changed", path, `its members are the variables ${fields.map((field) => field.name).join(", ")}`);
    const members = type.members.map((member, index): [string, string, number] => [
      member.name,
      fields[index].name,
      member.shape?.length ?? 0,
    ]);
    return { name, members };
  },

  raise(site, { name, members }, context) {
    const { variable, scope } = site;
    const fields = members.flatMap(([, flat]) => context.sibling(site, flat) ?? []);
    if (new Set(fields).size !== members.length || fields[0] !== variable) return "a member is gone";
    const rank = variable.dimensions.length - members[0][2];
    const outer = variable.dimensions.slice(0, rank);
    const fits = (field: Field, index: number): boolean =>
      field.dimensions.length === rank + members[index][2] &&
      outer.every((axis, at) => field.dimensions[at] === axis);
    if (rank < 0 || !fields.every(fits)) return "its members no longer have the same dimensions";
    if (scope.variables.some((other) => other.name === name)) return `its name ${name} is taken`;
    const shapes = fields.map((field) => shapeOf(field).slice(rank));
    const readers = fields.map((field, index) => joinElements(field.reader, shapes[index]));
    for (const field of fields) field.dimensions.slice(rank).forEach(context.release);
    for (const [index, field] of fields.entries()) {
      for (const [key, attribute] of index ? field.attributes : [])
        variable.attributes.set(`${members[index][0]}_${key}`, attribute);
    }
    scope.variables = scope.variables.filter((other) => other === variable || !fields.includes(other));
    variable.type = {
      kind: "compound",
      members: fields.map(({ type }, index) => ({
        name: members[index][0],
        type,
        ...(shapes[index].length > 0 && { shape: shapes[index] }),
      })),
    };
    variable.name = name;
    variable.dimensions = outer;
    variable.reader = joinMembers(readers);
    return undefined;
  },
});
