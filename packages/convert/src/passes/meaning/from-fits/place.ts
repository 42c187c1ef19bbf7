// Makes variables of the coordinates that hang on arrays, once the names around them are settled.
import { itemSize, Namespace, type Region, textAttribute, textOf } from "@sciconv/model/internal";
import {
  type Axis,
  byName,
  byPath,
  type Derived,
  type Field,
  type Node,
  type Scope,
  type Site,
  scopesOf,
  sitesOf,
} from "../../../draft.ts";
import type { Lowering, Raising } from "../../pass.ts";
import { rearrange } from "../../structure/rearrange.ts";
import type { PlacedNote } from "../index.ts";
import { plainName } from "../keywords.ts";
import { hasDescription } from "./described.ts";

const LINK = "coordinates";

function namesOf(items: readonly { readonly name: string }[]): string[] {
  return items.map(({ name }) => name);
}

/** A name that is taken, or that several want, gets the array's name in front. */
function nameAll(scope: Scope, hosts: ReadonlyMap<Derived, Field>): void {
  // A name that a link has already would be taken out of it on the way back.
  const linked = [scope, ...scope.variables].flatMap(
    ({ attributes }) => textOf(attributes.get(LINK))?.split(" ") ?? [],
  );
  const others = new Set([...namesOf([...scope.variables, ...scope.children]), ...linked]);
  const taken = new Namespace([...others, ...namesOf(scope.dimensions)]);
  const wanted = namesOf([...hosts.keys()].map(({ variable }) => variable));
  for (const [{ variable, leads }, host] of hosts) {
    const [axis] = variable.dimensions;
    const crowded =
      taken.has(variable.name) || wanted.indexOf(variable.name) !== wanted.lastIndexOf(variable.name);
    if (!leads || variable.name !== axis.name || others.has(axis.name))
      variable.name = taken.claim(
        crowded ? `${plainName(host.name)}_${plainName(variable.name)}` : variable.name,
      );
    if (leads) axis.name = variable.name;
    scope.variables.push(variable);
  }
}

export function lower(root: Scope, _rules: undefined, { report }: Lowering): PlacedNote[] {
  const sites = sitesOf(root).filter(({ variable }) => variable.derived);
  const former = new Map(sites.map((site) => [site, namesOf(site.variable.dimensions)]));
  // A target that still has tables takes only columns into them.
  const fitting = ({ variable, scope }: Site): Derived[] =>
    variable.derived?.filter((it) => !scope.rows || it.variable.dimensions[0] === scope.rows) ?? [];
  for (const scope of new Set(sites.map((site) => site.scope))) {
    const hosts = new Map<Derived, Field>();
    for (const site of sites.filter((it) => it.scope === scope))
      for (const derived of fitting(site)) hosts.set(derived, hosts.get(derived) ?? site.variable);
    nameAll(scope, hosts);
  }
  return sites.flatMap((site) => {
    const [{ variable, path }, placed] = [site, fitting(site)];
    variable.derived = undefined;
    if (placed.length === 0) return [];
    const auxiliary = placed.flatMap((it) => (it.leads ? [] : it.variable.name));
    const listed = variable.attributes.has(LINK) ? textOf(variable.attributes.get(LINK)) || undefined : "";
    if (auxiliary.length > 0 && listed !== undefined)
      variable.attributes.set(LINK, textAttribute([...(listed ? [listed] : []), ...auxiliary].join(" ")));
    report("changed", path, `has the derived coordinates ${placed.map((it) => it.variable.name).join(", ")}`);
    return {
      path,
      dimensions: namesOf(variable.dimensions),
      former: former.get(site) ?? [],
      coordinates: placed.map(
        ({ key, variable: { name, dimensions } }): PlacedNote["coordinates"][number] => [
          key,
          name,
          namesOf(dimensions),
        ],
      ),
    };
  });
}

/** Undoes a transposition, and gives back the dimensions of which another tool has picked one step. */
function realign(variable: Field, wanted: readonly string[], axisFor: (name: string) => Axis): boolean {
  const present = namesOf(variable.dimensions);
  // A dimension that was only renamed is still in its place.
  if (
    present.length === wanted.length &&
    present.every((name, at) => name === wanted[at] || !wanted.includes(name))
  )
    return true;
  const order = wanted.map((name) => present.indexOf(name)).filter((at) => at >= 0);
  if (order.length !== present.length || new Set(order).size !== order.length || !itemSize(variable.type))
    return false;
  if (order.some((from, to) => from !== to)) rearrange(variable, order);
  const { reader, dimensions } = variable;
  const kept = (part: readonly number[]): number[] => part.filter((_, at) => present.includes(wanted[at]));
  const narrow = ({ start, count, step }: Region): Region => ({
    start: kept(start),
    count: kept(count),
    step: kept(step),
  });
  variable.reader = { read: (region, batch) => reader.read(narrow(region), batch) };
  variable.dimensions = wanted.map((name) => dimensions.find((axis) => axis.name === name) ?? axisFor(name));
  return true;
}

/** Other tools list a coordinate on whatever shares its dimensions, or on the group. */
function unlink({ attributes }: Node, gone: ReadonlySet<string>): void {
  const listed = textOf(attributes.get(LINK))?.split(" ");
  const left = listed?.filter((name) => !gone.has(name)) ?? [];
  if (!listed || left.length === listed.length) return;
  if (left.length > 0) attributes.set(LINK, textAttribute(left.join(" ")));
  else attributes.delete(LINK);
}

function raiseIn(scope: Scope, noted: readonly (readonly [Site, PlacedNote])[], { stale }: Raising): void {
  const variables = byName(scope.variables);
  const revived = new Map<string, Axis>();
  const axisFor = (name: string): Axis => {
    const axis = revived.get(name) ?? { name, size: 1 };
    if (!revived.has(name)) scope.dimensions.push(axis);
    revived.set(name, axis);
    return axis;
  };
  const found = new Set<Field>();
  const former = new Map<Axis, string>();
  for (const [{ variable: host, path }, note] of noted) {
    if (!realign(host, note.dimensions, axisFor)) {
      stale(path, "it has other dimensions");
      continue;
    }
    const axisNamed = (name: string): Axis | undefined => host.dimensions[note.dimensions.indexOf(name)];
    host.derived = note.coordinates.flatMap(([key, name, dimensions]) => {
      const leads = dimensions.length === 1 && dimensions[0] === name;
      const variable = variables.get(leads ? (axisNamed(name)?.name ?? name) : name) ?? variables.get(name);
      const fits = variable && variable !== host && realign(variable, dimensions, axisFor);
      if (!fits || variable.dimensions.some((axis, at) => axis !== axisNamed(dimensions[at]))) return [];
      found.add(variable);
      return { key, variable, leads };
    });
    for (const [at, axis] of host.dimensions.entries()) former.set(axis, note.former[at] ?? axis.name);
  }
  scope.variables = scope.variables.filter((variable) => !found.has(variable));
  const gone = new Set([
    ...namesOf([...found]),
    ...noted.flatMap(([, note]) => note.coordinates.map(([, name]) => name)),
  ]);
  for (const { name } of scope.variables) gone.delete(name);
  for (const node of [scope, ...scope.variables]) unlink(node, gone);
  const taken = new Namespace(namesOf(scope.dimensions.filter((axis) => !former.has(axis))));
  for (const [axis, name] of former) axis.name = taken.claim(name);
}

/** An image that another tool has renamed or copied has the keywords of the original, and they must follow too. */
function originalOf({ variable, scope }: Site, notes: readonly PlacedNote[]): PlacedNote | undefined {
  if (scope.rows || variable.dimensions.length === 0 || !hasDescription(variable)) return undefined;
  const present = namesOf(variable.dimensions);
  const coordinates = namesOf(
    scope.variables.filter(({ dimensions: [axis] }) => variable.dimensions.includes(axis)),
  );
  return notes.find(
    (note) =>
      present.every((name) => note.dimensions.includes(name)) &&
      note.coordinates.some(([, name]) => coordinates.includes(name)),
  );
}

export function raise(root: Scope, notes: PlacedNote[], context: Raising): void {
  const known = byPath(notes);
  const noted = sitesOf(root).flatMap((site) => {
    const note = known.get(site.path) ?? originalOf(site, notes);
    if (note && note.path !== site.path) site.variable.derivedFor = note.path;
    return note ? [[site, note] as const] : [];
  });
  for (const [, scope] of scopesOf(root)) {
    const own = noted.filter(([site]) => site.scope === scope);
    if (own.length > 0) raiseIn(scope, own, context);
  }
}
