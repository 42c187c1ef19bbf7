// Makes one array's keywords follow what another tool has done to its derived coordinates.
import { settleAll, shapeOf, UnsupportedError } from "@sciconv/model/internal";
import type { Transform } from "@sciconv/wcs/internal";
import { fromUdunits } from "@sciconv/wcs/units";
import type { Field, Scope } from "../../../draft.ts";
import type { Raising } from "../../pass.ts";
import type { Lookups } from "../keywords.ts";
import {
  agree,
  checksumOf,
  type Line,
  lineOf,
  mapNumbers,
  type Numbers,
  numberAt,
  numbersOn,
  precisionOf,
} from "../values.ts";
import { type Described, hasDescription, transformOf } from "./described.ts";
import { probe, worldAt, worldNumbers } from "./evaluate.ts";
import type { Found } from "./found.ts";
import { replaceAxis, selectPixels, setTimeScale, setUnits, shiftReference } from "./rewrite.ts";

/** How far from a regular selection a pixel may be. */
const PIXEL_SLACK = 1e-5;

function same(a: readonly number[], b: readonly number[]): boolean {
  return a.every(
    (value, at) => Math.abs(value - b[at]) <= 1e-13 * Math.abs(value) || Object.is(value, b[at]),
  );
}

/** What the arrays of one file have in common. */
interface Shared {
  readonly root: Scope;
  readonly context: Raising;
  readonly lookups: Lookups;
  /** The keywords that a coordinate is known to agree with. Several images may share it. */
  readonly verified: Map<Field, string>;
}

export class Follower {
  readonly #described: Described;
  readonly #sizes: readonly number[];
  readonly #shared: Shared;
  readonly #context: Raising;

  constructor(described: Described, sizes: readonly number[], shared: Shared) {
    this.#described = described;
    this.#sizes = sizes;
    this.#shared = shared;
    this.#context = shared.context;
  }

  #transform(): Promise<Transform> {
    return transformOf(this.#described, this.#shared.root, this.#context.signal);
  }

  #report(kind: "changed" | "warning" | "lost", message: string): void {
    this.#context.report(kind, this.#described.site.path, message);
  }

  #matches({ variable, numbers, axis, probed }: Found, transform: Transform): Promise<boolean> | false {
    if (!transform.axes[axis] || transform.axes[axis].unsupported) return false;
    const perPixel = Math.abs(probed[2] - probed[0]) / Math.max(1, ...this.#sizes) || 0;
    const least = transform.axes[axis].projected ? 1e-9 : 1e-7 * perPixel;
    const expected = worldNumbers(this.#described, transform, axis, variable.dimensions);
    const slack = (value: number): number => least + 2 * precisionOf(variable) * Math.abs(value);
    return agree(variable, [numbers, expected], slack, this.#context);
  }

  /** The pixels, from 0, at which the keywords give the values. */
  #pixelsOf({ numbers, axis, isPixel }: Found, along: number, transform: Transform): Numbers {
    if (isPixel) return mapNumbers(numbers, (number) => number - 1);
    const others = transform.axes.map((_, at) => worldAt(transform, at, []));
    return async (region, batch) => {
      const values = await numbers(region, batch);
      const columns = others.map((other, at) => (at === axis ? values.slice() : values.map(() => other)));
      transform.toPixel(columns, axis);
      return columns[along];
    };
  }

  /** The former pixels that are left, if they are evenly spaced: a slice, a reversal, or means of several. */
  async #selection(found: Found, along: number, transform: Transform): Promise<Line | undefined> {
    const [[count], size] = [shapeOf(found.variable), this.#sizes[along]];
    const pixels = this.#pixelsOf(found, along, transform);
    const snap = (value: number): number =>
      Math.abs(value - Math.round(2 * value) / 2) < PIXEL_SLACK ? Math.round(2 * value) / 2 : value;
    const [first, last] = [
      await numberAt(pixels, [0], this.#context),
      await numberAt(pixels, [count - 1], this.#context),
    ].map(snap);
    const line = { first, step: count > 1 ? (last - first) / (count - 1) : 1 };
    const whole = Number.isInteger(first) && Number.isInteger(line.step);
    const inside = [first, last].every((pixel) => pixel >= 0 && pixel <= size - 1);
    // An array that is as long as before was relabelled, unless it is the same pixels.
    const plausible = count === size ? whole && inside : inside || (whole && count > size);
    if (!plausible || line.step === 0) return undefined;
    return (await agree(found.variable, [pixels, numbersOn(line)], () => PIXEL_SLACK, this.#context))
      ? line
      : undefined;
  }

  /** False if the keywords say nothing of it now, so that it must stay. Throws if they have become wrong. */
  async #followDimension(found: Found, keywordsEdited: boolean): Promise<boolean> {
    const { variable, numbers, axis, isPixel, units, probed } = found;
    const [described, context] = [this.#described, this.#context];
    const along = described.axes.indexOf(variable.dimensions[0]);
    const [[count], size] = [shapeOf(variable), this.#sizes[along]];
    if (isPixel && keywordsEdited) return true;
    let transform = await this.#transform();
    if (!isPixel) {
      if (!transform.axes[axis]) return false;
      if (units && !transform.axes[axis].projected) {
        const type = setUnits(described, axis, transform.axes[axis], fromUdunits(units) ?? units);
        if (type)
          this.#report("warning", `${variable.name} is now in ${units}, so its axis has the type ${type}`);
        transform = await this.#transform();
      }
      if (await this.#matches(found, transform)) return true;
      const seen: number[] = [];
      for (const part of [0, 0.5, 1])
        seen.push(await numberAt(numbers, [Math.floor((count - 1) * part)], context));
      if (
        keywordsEdited &&
        count === size &&
        seen.every((it, at) => Math.abs(it - probed[at]) <= 1e-9 * (1 + Math.abs(it)))
      )
        return true;
    }
    const selection = units && !isPixel ? undefined : await this.#selection(found, along, transform);
    if (selection?.first === 0 && selection.step === 1) return true;
    if (selection) {
      selectPixels(described, along, selection);
      this.#report("changed", `its world coordinates follow the slice of ${variable.name}`);
      return true;
    }
    const line = await lineOf(variable, numbers, context);
    if (isPixel || transform.axes[axis].projected) {
      if (count === size && line) return !isPixel && this.#followAuxiliary(found, false);
      throw new UnsupportedError(`the steps of ${variable.name} that are left are not evenly spaced`);
    }
    if (!line && (await checksumOf(variable, numbers, context)) === undefined)
      throw new UnsupportedError(`${variable.name} has missing values`);
    // One value tells no step, so that stays.
    const [first, next] = [0, 1].map((pixel) =>
      worldAt(
        transform,
        axis,
        transform.axes.map((_, at) => (at === along ? pixel : 0)),
      ),
    );
    const lone = line && count === 1 ? { ...line, step: (next - first) * found.factor || 1 } : undefined;
    replaceAxis(described, transform, axis, lone ?? line ?? [variable, numbers, this.#shared.lookups]);
    this.#report("changed", `its world coordinates follow the edit of ${variable.name}`);
    const alternate =
      hasDescription(described.header, /^CRVAL\d+[A-Z]$/) ||
      hasDescription(described.site.variable, /^\dCRV_[A-Z]$/);
    const shared = transform.axes.some(({ pixelAxes }, at) => at !== axis && pixelAxes.includes(along));
    if (alternate || shared)
      this.#report("warning", `its other world coordinates do not follow the edit of ${variable.name}`);
    return true;
  }

  /** Of the edits to other coordinates, the keywords can follow one: a constant added to a longitude or a linear axis. */
  async #followAuxiliary(found: Found, keywordsEdited: boolean): Promise<boolean> {
    const { variable, numbers, axis, units } = found;
    const transform = await this.#transform();
    if (keywordsEdited) {
      this.#report("changed", `its coordinate keywords were edited, and count before ${variable.name}`);
      return true;
    }
    const { kind, algorithm, projected } = transform.axes[axis] ?? {};
    if (units || this.#described.list || (projected ? kind !== "longitude" : algorithm !== "")) return false;
    const middle = shapeOf(variable).map((size) => size >> 1);
    const expected = worldNumbers(this.#described, transform, axis, variable.dimensions);
    const by =
      (await numberAt(numbers, middle, this.#context)) - (await numberAt(expected, middle, this.#context));
    const inDegrees =
      !projected || /^(deg\w*)?$/i.test(transform.keywords.rawText(`CUNIT${axis + 1}`)?.trim() ?? "");
    const unshifted = { ...found, numbers: mapNumbers(numbers, (value) => value - by) };
    if (!inDegrees || !Number.isFinite(by) || !(await this.#matches(unshifted, transform))) return false;
    shiftReference(this.#described, axis, by);
    this.#report("changed", `its world coordinates follow the edit of ${variable.name}`);
    return true;
  }

  /** Those that the keywords do not give. They are compared in one scan, in which a projection is worked out once. */
  async #differing(all: readonly Found[]): Promise<Found[]> {
    const { verified } = this.#shared;
    const transform = await this.#transform();
    const keywords = transform.keywords.entries.map(([name, value]) => `${name}=${String(value)}`).join();
    const agreeing = await settleAll(
      all.map(
        async (found) =>
          !found.units && (verified.get(found.variable) === keywords || this.#matches(found, transform)),
      ),
    );
    for (const [at, { variable }] of all.entries()) if (agreeing[at]) verified.set(variable, keywords);
    return all.filter((_, at) => !agreeing[at]);
  }

  /** Returns the coordinates that must stay, as ordinary variables. */
  async run(all: readonly Found[]): Promise<Found[]> {
    const { axes } = this.#described;
    const before = await this.#transform();
    const isEdited = ({ isPixel, axis, probed }: Found): boolean =>
      axis >= before.axes.length ||
      !same(
        probed,
        isPixel
          ? [Number(new Map(before.keywords.entries).get(`CRPIX${axis + 1}`)?.toString() ?? 0)]
          : probe(before, axis, this.#sizes),
      );
    const staying: Found[] = [];
    for (const found of all.filter(({ leads }) => leads))
      if (!(await this.#followDimension(found, isEdited(found)))) staying.push(found);
    for (const [at, axis] of axes.entries()) {
      const followed = all.some(({ leads, variable }) => leads && variable.dimensions[0] === axis);
      const matters = before.keywords.has(`CRPIX${at + 1}`) || before.keywords.has(`CRVAL${at + 1}`);
      if (axis && axis.size !== this.#sizes[at] && matters && !followed)
        this.#report(
          "warning",
          `it was cut along axis ${at + 1}, and its coordinate keywords cannot tell where`,
        );
    }
    for (const { axis, scale } of all) if (scale) setTimeScale(this.#described, axis, scale);
    for (const found of await this.#differing(all.filter(({ leads }) => !leads)))
      if (!(await this.#followAuxiliary(found, isEdited(found)))) staying.push(found);
    for (const { variable } of staying)
      this.#report(
        "warning",
        `its coordinate keywords cannot follow the edit of ${variable.name}, which is kept as data`,
      );
    return staying;
  }
}
