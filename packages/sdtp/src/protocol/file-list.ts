// Section 3.2 of the ICD. Entries are checked one by one, so that a bad one does not hold up the others.
import { DamagedInputError } from "@sciconv/model/internal";
import * as z from "zod/mini";
import { type Checked, check, nonEmptyText, parseJson, positiveInteger } from "../checking.ts";
import { ALGORITHMS, parseChecksum } from "./checksum.ts";
import { type FileEntry, MAX_FILE_ID, nameProblem } from "./file-entry.ts";

/** Table 3-3. */
export interface Membership {
  readonly groupid: string;
  readonly n: number;
  readonly i: number;
}

/** An entry, or what is wrong with it and as much as is known of it. */
export type Listed =
  | { readonly fileid: number; readonly name: string; readonly entry: FileEntry }
  | {
      readonly fileid?: number;
      readonly name?: string;
      readonly entry?: undefined;
      readonly problem: string;
    };

/** The ICD itself writes `Extra`, `N` and `I` in both cases. */
function inAnyCase<T>(schema: z.ZodMiniType<T>): z.ZodMiniType<T> {
  const lower = (value: unknown): unknown =>
    typeof value === "object" && value !== null && !Array.isArray(value)
      ? Object.fromEntries(Object.entries(value).map(([key, member]) => [key.toLowerCase(), member]))
      : value;
  return z.pipe(z.transform(lower), schema);
}

const fileid = positiveInteger.check(z.lte(MAX_FILE_ID));

// A provider written in Go sends null for an empty list.
const listSchema = inAnyCase(z.object({ files: z.nullable(z.array(z.unknown())) }));

const idSchema = inAnyCase(z.object({ fileid }));
const nameSchema = inAnyCase(z.object({ name: z.string() }));

const entrySchema = inAnyCase(
  z.object({
    fileid,
    name: z
      .string()
      .check(z.refine((name) => !nameProblem(name), { error: ({ input }) => nameProblem(String(input)) })),
    checksum: z
      .string()
      .check(
        z.refine(parseChecksum, `expected one of ${ALGORITHMS.join(", ")}, a colon and the digest in hex`),
      ),
    size: z.int().check(z.gte(0)),
    expires: z.nullish(z.string()),
    tags: z.nullish(z.record(z.string(), z.string())),
    extra: z.nullish(z.record(z.string(), z.unknown())),
  }),
);

const groupSchema = inAnyCase(
  z.object({
    group: z.nullish(
      inAnyCase(
        z
          .object({ groupid: nonEmptyText, n: positiveInteger, i: positiveInteger })
          .check(z.refine(({ i, n }) => i <= n, "i is greater than n")),
      ),
    ),
  }),
);

function toListed(item: unknown): Listed {
  const checked = check(entrySchema, item);
  if (checked.problem !== undefined)
    return { ...idSchema.safeParse(item).data, ...nameSchema.safeParse(item).data, problem: checked.problem };
  const { expires, tags, extra, ...required } = checked.value;
  const entry = {
    ...required,
    ...(expires ? { expires } : {}),
    tags: tags ?? {},
    ...(extra ? { extra } : {}),
  };
  return { fileid: entry.fileid, name: entry.name, entry };
}

export function parseFileList(bytes: Uint8Array, url: string): Listed[] {
  const checked = check(listSchema, parseJson(bytes, url));
  if (checked.problem !== undefined)
    throw new DamagedInputError(`it is not a file list: ${checked.problem}`, { file: url });
  return (checked.value.files ?? []).map(toListed);
}

export function membershipOf({ extra = {} }: FileEntry): Checked<Membership | undefined> {
  const checked = check(groupSchema, extra);
  return checked.problem === undefined ? { value: checked.value.group ?? undefined } : checked;
}

export function labelOf({ fileid, name }: { readonly fileid?: number; readonly name?: string }): string {
  return `${fileid === undefined ? "an entry" : `file ${fileid}`}${name ? ` (${name.slice(0, 256)})` : ""}`;
}
