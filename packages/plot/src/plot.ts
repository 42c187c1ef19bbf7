import { type Dataset, inFile, UsageError } from "@sciconv/model/internal";
import { choose } from "./choose.ts";
import type { Figure } from "./figure.ts";
import { arrayFigure } from "./figures/array.ts";
import { raysFigure } from "./figures/rays.ts";
import { hasGates, recordsFigure } from "./figures/records.ts";
import { UNNAMED } from "./labels.ts";
import type { Plot, PlotOptions } from "./options.ts";
import { type Site, said } from "./sites.ts";

function titleOf({ file }: Dataset, { variable, path, groups }: Site): string {
  const long = said(variable, "long_name");
  const object = [variable, ...groups].map((owner) => said(owner, "OBJECT")).find(Boolean);
  const subject = object || long;
  const name =
    UNNAMED.test(path) && groups[0].variables.length === 1
      ? subject
      : subject && subject !== variable.name
        ? `${subject} (${path})`
        : path;
  // A URL's query may hold a secret.
  const base = file
    ?.replace(/^(\w+:\/\/[^?#]*).*/s, "$1")
    .split(/[\\/]/)
    .at(-1);
  return [base?.startsWith("(") ? "" : base, name].filter(Boolean).join(": ") || path;
}

function describe(title: string, figure: Figure, remarks: readonly string[]): string {
  const axes =
    figure.kind === "line"
      ? `A line of ${figure.quantity} against ${figure.x.label}`
      : `A picture of ${figure.quantity} by ${figure.x.label} and ${figure.y.label}`;
  return `${title}. ${[axes, ...remarks].join("; ")}.`;
}

async function figureOf(site: Site, options: PlotOptions): Promise<Figure> {
  if (hasGates(site) || site.variable.type.kind === "ragged") return recordsFigure(site, options);
  return (await raysFigure(site, options)) ?? arrayFigure(site, options);
}

/** Reads a sample of a variable, and draws it. */
export async function plot(dataset: Dataset, options: PlotOptions = {}): Promise<Plot> {
  const [low, high] = options.range ?? [0, 1];
  if (!(low < high && Number.isFinite(high - low)))
    throw new UsageError("the range must run from a lower number to a higher one");
  try {
    const site = choose(dataset, options.path);
    const figure = await figureOf(site, options);
    const title = titleOf(dataset, site);
    const remarks = [...figure.levels.map(({ label }) => label), ...figure.notes];
    const { draw } = await import("#drawing");
    return {
      svg: draw(figure, title, remarks, options),
      path: site.path,
      description: describe(title, figure, remarks),
      levels: figure.levels.filter(({ size }) => size > 1),
    };
  } catch (error) {
    throw inFile(error, dataset.file);
  }
}
