// Which variable to plot.
import {
  type Dataset,
  product,
  SciconvError,
  typeName,
  UsageError,
  type Variable,
} from "@sciconv/model/internal";
import { abscissaOf, wavelengthsOf } from "./axes/roles.ts";
import { hasGates } from "./figures/records.ts";
import { hasNumbers } from "./numbers.ts";
import { namedBy, type Site, sitesAt } from "./sites.ts";

/** Attributes that name the variables which only describe another. */
const DESCRIBING = ["bounds", "climatology", "coordinates", "ancillary_variables", "grid_mapping"];
/** What people look at first, among the many fields of a radar record or a table. */
const FAVOURITE = /^(v|pwr0|sci(_\d+)?|rate|counts|(pdcsap_)?flux|mag|dbz\w*|refl\w*|vector\.vel\.median)$/i;

function obstacleTo({ type, shape }: Variable): string | undefined {
  const isLists = type.kind === "ragged" && shape.length === 1;
  if (!hasNumbers(isLists ? type.element : type)) return `its values are ${typeName(type)}, not numbers`;
  if (shape.length === 0) return "it is a single value";
  return product(shape) === 0 ? "it has no values" : undefined;
}

/** Larger is more obvious, and each entry counts before the next. */
function meritOf(site: Site, helpers: ReadonlySet<string>): number[] {
  const { name, type, dimensions, shape, attributes } = site.variable;
  const long = shape.filter((size) => size > 1);
  const describes =
    helpers.has(name) ||
    attributes.has("flag_values") ||
    type.kind === "bit" ||
    (shape.length === 2 && wavelengthsOf(site) === site.variable) ||
    (shape.length === 1 && abscissaOf(site, dimensions[0]) === site.variable);
  const isPicture = long.filter((size) => size > (site.table ? 4 : 2)).length > 1;
  return [
    hasGates(site) && !describes,
    !describes && long.length > 0,
    isPicture,
    FAVOURITE.test(name) && (name !== "v" || hasGates(site)),
    name === "v" && hasGates(site),
    type.kind !== "ragged",
    // Only a much larger variable beats an earlier one.
    Math.floor(Math.log10(product(shape))),
    !isPicture && type.kind.startsWith("float"),
  ].map(Number);
}

function mostObvious(sites: readonly Site[]): Site | undefined {
  const helpers = new Set(
    sites.flatMap(({ variable }) => DESCRIBING.flatMap((name) => namedBy(variable, name))),
  );
  let best: { site: Site; merit: number[] } | undefined;
  for (const site of sites) {
    if (obstacleTo(site.variable)) continue;
    const merit = meritOf(site, helpers);
    const lead = merit.map((value, at) => value - (best?.merit[at] ?? -1)).find(Boolean) ?? 0;
    if (lead > 0) best = { site, merit };
  }
  return best?.site;
}

/** Undefined if nothing in the file can be plotted. */
export function obviousPath(dataset: Dataset): string | undefined {
  return mostObvious(sitesAt(dataset))?.path;
}

/** Whether a variable can be plotted, or a table or group holds one that can. */
export function canPlot(dataset: Dataset, path: string): boolean {
  try {
    return sitesAt(dataset, path).some(({ variable }) => !obstacleTo(variable));
  } catch (error) {
    // A link that leads nowhere, or an object that could not be read.
    if (error instanceof SciconvError) return false;
    throw error;
  }
}

export function choose(dataset: Dataset, path = ""): Site {
  const sites = sitesAt(dataset, path);
  const site = mostObvious(sites);
  if (site) return site;

  if (path === "" && dataset.refused.length > 0) throw dataset.refused[0].error;
  const obstacle = sites.length === 1 && obstacleTo(sites[0].variable);
  throw new UsageError(
    obstacle ? `it cannot be plotted: ${obstacle}` : "there are no arrays of numbers to plot",
    {
      place: obstacle ? `variable ${sites[0].path}` : path || undefined,
      hint: "sciconv dump prints values of any type.",
    },
  );
}
