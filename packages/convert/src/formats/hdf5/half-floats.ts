import type { Site } from "../../draft.ts";
import { type Step, step } from "../../passes/pass.ts";
import { retype } from "../../passes/types/retype.ts";

/** Widens them, which is always exact. */
export function halfFloats(applies: (site: Site) => boolean): Step {
  return step(retype, {
    candidates: (site, kind) => (kind === "float16" && applies(site) ? ["float32"] : []),
    hint: "",
  });
}
