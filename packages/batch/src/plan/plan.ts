// The tree is walked twice: once to count and to find collisions, and once as the work goes on.
import { IoError } from "@sciconv/model/internal";
import { fail, type Setback } from "../run/outcome.ts";
import type { Settings } from "../settings.ts";
import type { Tally } from "../tally.ts";
import { type Collision, collisionsIn, ignoresCase } from "./collisions.ts";
import { type Filter, isInShard } from "./filter.ts";
import { stemOf } from "./names.ts";
import { type Listing, Walk } from "./walk.ts";

export type Step =
  | { readonly input: string; readonly output: string }
  | { readonly input: string; readonly output?: string; readonly setback: Setback };

function describe({ inputs, output }: Collision): string {
  return `${inputs.slice(0, -1).join(", ")} and ${inputs.at(-1)} would ${inputs.length > 2 ? "all" : "both"} become ${output}`;
}

export class Plan {
  readonly #settings: Settings;
  readonly #walk: Walk;
  readonly #foldsCase: boolean;

  /** The output folder must have been made. */
  constructor(settings: Settings, filter: Filter) {
    this.#settings = settings;
    this.#walk = new Walk(settings, filter);
    this.#foldsCase = ignoresCase(settings.outputRoot);
  }

  readonly #outputName = (name: string): string =>
    (this.#settings.keepExtension ? name : stemOf(name)) + this.#settings.extension;

  #collisions(listing: Listing): Collision[] {
    return collisionsIn(listing, this.#outputName, this.#foldsCase);
  }

  #isOurs(input: string): boolean {
    return isInShard(input, this.#settings.shard);
  }

  /** Counts this shard's files. It throws if any collide, in whichever shard. */
  async survey(tally: Tally): Promise<void> {
    let first: Collision | undefined;
    let more = -1;
    for await (const listing of this.#walk.listings()) {
      const { prefix, files, others } = listing;
      for (const name of files) if (this.#isOurs(prefix + name)) tally.expect(1);
      for (const [name] of others) if (this.#isOurs(prefix + name)) tally.expect(1);
      for (const collision of this.#collisions(listing)) {
        first ??= collision;
        more++;
        for (const input of collision.inputs)
          if (this.#isOurs(input)) tally.add(input, collision.output, fail("collision", describe(collision)));
      }
    }
    if (!first) return;
    const rest = more > 0 ? `, and the log has ${more} more of the kind` : "";
    throw new IoError(`${describe(first)}${rest}`, {
      hint: `Nothing was converted. Use ${this.#settings.keepExtension ? "" : "--keep-extension or "}--exclude.`,
    });
  }

  async *steps(): AsyncGenerator<Step> {
    for await (const listing of this.#walk.listings()) {
      const { prefix, files, others } = listing;
      // Files may have come since the survey.
      const clashes = new Map(
        this.#collisions(listing).flatMap((it) => it.inputs.map((input) => [input, it] as const)),
      );
      for (const [name, setback] of others)
        if (this.#isOurs(prefix + name)) yield { input: prefix + name, setback };
      for (const name of files) {
        const [input, output] = [prefix + name, prefix + this.#outputName(name)];
        const clash = clashes.get(input);
        if (this.#isOurs(input))
          yield clash ? { input, output, setback: fail("collision", describe(clash)) } : { input, output };
      }
    }
  }
}
