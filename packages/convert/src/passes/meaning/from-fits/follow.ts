// Drops the derived coordinates on the way back. If another tool has sliced or edited them, the keywords follow first.
import { PRIMARY } from "@sciconv/fits/internal";
import { Namespace, shapeOf, textOf, UnsupportedError } from "@sciconv/model/internal";
import { byName, byPath, type Field, type Scope, type Site, sitesOf } from "../../../draft.ts";
import type { Raising } from "../../pass.ts";
import type { WorldNote } from "../index.ts";
import { Lookups } from "../keywords.ts";
import { holdsNumbers } from "../values.ts";
import { type Described, describedArray, describedList, hasDescription } from "./described.ts";
import { Follower } from "./follower.ts";
import { type Found, find } from "./found.ts";
import { DERIVED } from "./naming.ts";
import { dropAll } from "./rewrite.ts";

/** Makes ordinary variables of them. */
function keep(variables: readonly Field[], { scope }: Site, root: Scope): void {
  for (const variable of variables) {
    const home = scope.rows && variable.dimensions[0] !== scope.rows ? root : scope;
    if (home.variables.includes(variable)) continue;
    const names = new Namespace([...home.variables, ...home.children].map(({ name }) => name));
    variable.name = names.claim(variable.name);
    if (textOf(variable.attributes.get("source")) === DERIVED) variable.attributes.delete("source");
    home.variables.push(variable);
    if (home.rows) continue;
    const taken = new Namespace(root.dimensions.map(({ name }) => name));
    variable.dimensions = variable.dimensions.map(({ name, size }) => ({
      name: taken.claim(name),
      size,
      anonymous: true,
    }));
    root.dimensions.push(...variable.dimensions);
  }
}

function describedBy(site: Site, { list, sizes, runsOn }: WorldNote, root: Scope): Described | undefined {
  const columns = list?.flatMap((name) => byName(site.scope.variables).get(name) ?? []);
  if (
    columns &&
    (columns.length !== list?.length ||
      !columns.every((it) => holdsNumbers(it) && it.dimensions.length === 1))
  )
    return undefined;
  const described = columns ? describedList(site, columns) : describedArray(site, root);
  return described?.axes.length === sizes.length ? { ...described, runsOn } : undefined;
}

export async function raise(root: Scope, notes: WorldNote[], context: Raising): Promise<void> {
  const sites = byPath(sitesOf(root));
  const shared = { root, context, lookups: new Lookups(root), verified: new Map<Field, string>() };
  const staying: [Field[], Site][] = [];
  const known = byPath(notes);
  const noted = [
    ...notes.map((note) => [sites.get(note.path), note] as const),
    ...[...sites.values()].map((site) => [site, known.get(site.variable.derivedFor ?? "")] as const),
  ];
  if (known.has(`/${PRIMARY}`) && !sites.has(`/${PRIMARY}`) && hasDescription(root))
    context.stale(`/${PRIMARY}`, "it is gone or renamed, and its coordinate keywords describe no array");
  for (const [site, note] of noted) {
    if (!site || !note) continue;
    const { variable: host, path } = site;
    const derived = host.derived ?? [];
    host.derived = undefined;
    root.located ||= derived.some(({ variable }) => variable.dimensions.length > 1 || note.list);
    const all = derived.flatMap((it) => find(it, note) ?? []);
    const described = describedBy(site, note, root);
    const follow = (it: Described): Promise<Found[]> =>
      new Follower(it, note.sizes, shared).run(all).catch((error: unknown) => {
        if (!(error instanceof UnsupportedError)) throw error;
        dropAll(it);
        context.report(
          "lost",
          path,
          `its coordinate keywords would be wrong, and are left out: ${error.reason}`,
        );
        return all;
      });
    if (!described) context.stale(path, "its coordinate keywords are gone, or no longer fit its axes");
    const left = described ? await follow(described) : all;
    const strange = derived.filter(
      ({ key, variable }) => !all.some((it) => it.key === key) && !shapeOf(variable).includes(0),
    );
    staying.push([[...left, ...strange].map(({ variable }) => variable), site]);
    if (note.own?.length !== host.dimensions.length) continue;
    const taken = new Namespace(root.dimensions.map(({ name }) => name));
    host.dimensions = note.own.map((name, at) => ({
      name: taken.claim(name),
      size: host.dimensions[at].size,
      anonymous: true,
    }));
    root.dimensions.push(...host.dimensions);
  }
  for (const [variables, site] of staying) keep(variables, site, root);
}
