// Apart from the options, so that the published declarations do not reach zod.
import { UsageError } from "@sciconv/model/internal";
import * as z from "zod/mini";

export const flag = z.optional(z.boolean());
export const signal = z.optional(z.instanceof(AbortSignal));

export const callback = z.optional(z.custom((value) => typeof value === "function"));

/** Checked where they are used. */
export const limits = z.optional(z.unknown());
export const http = limits;

/** A misspelt option must not be ignored: it may be the `strict` that the caller relies on. */
export function check(schema: z.ZodMiniObject, options: unknown): void {
  const issue = schema.safeParse(options).error?.issues[0];
  if (issue?.code === "unrecognized_keys" && issue.path.length === 0) {
    throw new UsageError(`there is no option ${issue.keys.join(" or ")}`, {
      hint: `Choose from: ${Object.keys(schema.shape).join(", ")}`,
    });
  }
  if (issue)
    throw new UsageError(
      issue.path.length
        ? `the option ${issue.path.join(".")} has the wrong type`
        : "the options must be an object",
    );
}
