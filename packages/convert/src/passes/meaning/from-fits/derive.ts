// Works out CF coordinates from FITS keywords, and hangs them on their arrays until `placed-coordinates` runs.
import {
  blockOfNumbers,
  textAttribute,
  textAttributes,
  textOf,
  UnsupportedError,
} from "@sciconv/model/internal";
import type { Transform } from "@sciconv/wcs/internal";
import {
  type Axis,
  type Derived,
  dropUnusedAxes,
  type Field,
  type Scope,
  scopesOf,
  sitesOf,
} from "../../../draft.ts";
import type { Lowering } from "../../pass.ts";
import type { WorldNote } from "../index.ts";
import { numbersOn, readerOf } from "../values.ts";
import { timeAttributes } from "./clock.ts";
import {
  type Described,
  describedArray,
  describedList,
  hasDescription,
  isRandomGroups,
  pixelListsOf,
  transformOf,
} from "./described.ts";
import { beyondEdges } from "./edges.ts";
import { dimensionsOf, probe, worldNumbers } from "./evaluate.ts";
import { attributesOf, DERIVED, nameOf } from "./naming.ts";
import { timeHeaderOf } from "./time-header.ts";

export interface Rules {
  /** Whether to add coordinates that vary along several dimensions, or from row to row. */
  readonly everywhere: boolean;
}

interface Outcome {
  readonly derived: Derived[];
  readonly noted: WorldNote["coordinates"];
}

/** Undeclared, and so the standard's default: the pixel's own number. */
function saysNothing(transform: Transform, axis: number): boolean {
  const { quantity, units } = transform.axes[axis];
  const [first, , last] = probe(
    transform,
    axis,
    transform.axes.map(() => 2),
  );
  return /^(|LINEAR|PIXEL)$/.test(quantity) && !units && first === 1 && last === 2;
}

/** Another tool that slices the array slices these too, and so shows which pixels are left. */
function pixelNumbers(axis: Axis, number: number): Field {
  const numbers = numbersOn({ first: 1, step: 1 });
  return {
    name: axis.name,
    type: { kind: "int32" },
    dimensions: [axis],
    attributes: textAttributes({ long_name: `pixel number along FITS axis ${number}`, source: DERIVED }),
    reader: {
      read: async (region, batch) => blockOfNumbers("int32", new Int32Array(await numbers(region, batch))),
    },
    defaultFillApplies: true,
  };
}

function warnOf({ site: { path } }: Described, { axes, doubts }: Transform, { report }: Lowering): void {
  for (const reason of new Set(axes.flatMap(({ unsupported }) => unsupported ?? []))) {
    const types = axes.flatMap((axis, at) =>
      axis.unsupported === reason ? axis.ctype || `axis ${at + 1}` : [],
    );
    report("warning", path, `has no coordinates for ${types.join(" and ")}: ${reason}`);
  }
  for (const doubt of doubts) report("warning", path, doubt);
}

async function derive(
  described: Described,
  transform: Transform,
  root: Scope,
  { everywhere }: Rules,
  context: Lowering,
): Promise<Outcome> {
  const { site, header, axes, list } = described;
  const sizes = axes.map((axis) => axis?.size ?? 1);
  const outcome: Outcome = { derived: [], noted: [] };
  const add = (derived: Derived, values: readonly number[]): void => {
    outcome.derived.push(derived);
    const [units = "", scale] = ["units", "time_scale"].map((name) =>
      textOf(derived.variable.attributes.get(name)),
    );
    const probed = values.map((value) => (Number.isFinite(value) ? value : null));
    outcome.noted.push(scale ? [derived.key, units, probed, scale] : [derived.key, units, probed]);
  };
  const usable = [...transform.axes.keys()].filter(
    (at) => !transform.axes[at].unsupported && !saysNothing(transform, at),
  );
  const sky = usable.filter((at) => transform.axes[at].projected);
  const skyDimensions = site.variable.dimensions.filter((it) =>
    sky.some((at) => dimensionsOf(described, transform, at).includes(it)),
  );
  const isMap = sky.every(
    (at) => transform.axes[at].pixelAxes.length === 1 && probe(transform, at, sizes).every(Number.isFinite),
  );
  const [named, counted] = [new Set<Axis>(), new Set<Axis>()];

  for (const at of usable) {
    const axis = transform.axes[at];
    const together = axis.projected && (everywhere || !isMap);
    const dimensions = together ? skyDimensions : dimensionsOf(described, transform, at);
    const values = probe(transform, at, sizes);
    const leads =
      !list &&
      !together &&
      dimensions.length === 1 &&
      !named.has(dimensions[0]) &&
      values.every(Number.isFinite);
    if (leads) named.add(dimensions[0]);
    else if (!list) for (const dimension of dimensions) counted.add(dimension);
    if (!everywhere && (dimensions.length > 1 || (together && dimensions.length > 0))) continue;
    const variable: Field = {
      name: nameOf(axis) || (leads ? dimensions[0].name : `world${at + 1}`),
      type: { kind: "float64" },
      dimensions: [...dimensions],
      attributes: attributesOf(transform, at),
      reader: readerOf(worldNumbers(described, transform, at, dimensions)),
      // CF allows a coordinate variable no _FillValue.
      defaultFillApplies: leads,
    };
    if (axis.kind === "time") {
      const own = { type: axis.quantity, units: axis.units };
      const times = await timeAttributes(
        { ...site, variable },
        timeHeaderOf(header, root),
        () => own,
        context,
      );
      for (const [name, value] of times ? [...times, ["standard_name", "time"]] : [])
        variable.attributes.set(name, textAttribute(value));
    }
    add({ key: `world ${at}`, variable, leads }, values);
  }
  for (const [at, axis] of axes.entries()) {
    if (!axis || !counted.has(axis) || named.has(axis) || axis.size >= 2 ** 31) continue;
    const reference = transform.keywords.number(`CRPIX${at + 1}`) ?? 0;
    add({ key: `pixel ${at}`, variable: pixelNumbers(axis, at + 1), leads: true }, [reference]);
  }
  return outcome;
}

function findDescribed(root: Scope, { everywhere }: Rules, { report }: Lowering): Described[] {
  const sites = sitesOf(root);
  const arrays = sites.flatMap((site) => describedArray(site, root) ?? []);
  const lists: Described[] = [];
  for (const [path, scope] of scopesOf(root)) {
    const homeless =
      hasDescription(scope) && !arrays.some(({ header, form }) => header === scope && form === "image");
    if (homeless && scope.rows)
      report(
        "warning",
        path,
        "has no coordinates: an image's coordinate keywords are not supported in a table",
      );
    else if (homeless && everywhere)
      report("warning", path, "has no coordinates: its keywords describe no array");
    for (const list of everywhere && scope.rows && !isRandomGroups(scope, root) ? pixelListsOf(scope) : [])
      lists.push(
        ...sites.filter(({ variable }) => variable === list[0]).map((site) => describedList(site, list)),
      );
  }
  return [...arrays.filter(({ site }) => site.variable.dimensions.every(({ size }) => size > 0)), ...lists];
}

/** Images that have this in common, as a science array and its errors do, share their dimensions. */
function likenessOf(
  { site, header, axes }: Described,
  { keywords, axes: world }: Transform,
  root: Scope,
): string | undefined {
  if (site.scope.rows || keywords.entries.some(([, value]) => typeof value === "symbol")) return undefined;
  const times = world.some(({ kind }) => kind === "time") ? timeHeaderOf(header, root).entries : [];
  const entries = [...keywords.entries, ...times.filter(([name]) => /REF|^TIME/.test(name))];
  return JSON.stringify([
    axes.map((axis) => axis?.size),
    entries.map(([name, value]) => `${name}=${String(value)}`).sort(),
  ]);
}

export async function lower(root: Scope, rules: Rules, context: Lowering): Promise<WorldNote[]> {
  const notes: WorldNote[] = [];
  const firsts = new Map<string | undefined, Outcome & { dimensions: Axis[] }>();
  const released: Axis[] = [];
  for (const found of findDescribed(root, rules, context)) {
    const { variable, path } = found.site;
    const standard = await transformOf(found, root, context.signal).catch((error: unknown) => {
      if (!(error instanceof UnsupportedError)) throw error;
      context.report("warning", path, `has no coordinates: ${error.reason}`);
    });
    if (!standard) continue;
    const [described, transform] = await beyondEdges(found, standard, root, context);
    warnOf(described, transform, context);
    const likeness = likenessOf(described, transform, root);
    const first = firsts.get(likeness);
    const outcome = first ?? (await derive(described, transform, root, rules, context));
    if (!first && likeness && outcome.derived.length > 0)
      firsts.set(likeness, { ...outcome, dimensions: variable.dimensions });
    // Without coordinates, the note still shows whether the array has been cut.
    if (
      outcome.derived.length === 0 &&
      (described.list || !transform.axes.some(({ unsupported }) => unsupported))
    )
      continue;
    notes.push({
      path,
      list: described.list?.map(({ name }) => name),
      sizes: described.axes.map((axis) => axis?.size ?? 1),
      own: first && variable.dimensions.map(({ name }) => name),
      runsOn: described.runsOn || undefined,
      coordinates: outcome.noted,
    });
    variable.derived = outcome.derived;
    if (!first) continue;
    released.push(...variable.dimensions);
    variable.dimensions = [...first.dimensions];
  }
  dropUnusedAxes(root, released);
  return notes;
}
