import { openWith } from "@sciconv/codecs";
import {
  createDataset,
  DamagedInputError,
  type Dataset,
  guardOf,
  type Input,
  type OpenOptions,
  type OpenSource,
  type Refusal,
  type Table,
  WarningLog,
} from "@sciconv/model/internal";
import { readAttributes } from "./file/attributes.ts";
import { Catalog } from "./file/catalog.ts";
import { DATAMAP_ORIGIN } from "./notes.ts";
import { tableOf } from "./table/table.ts";
import { damagedRecord, requireDatamap } from "./wire/header.ts";

/** A DataMap file, seen as one table. */
export interface DatamapFile extends Dataset {
  readonly format: "datamap";
  /** The only table, with a row for each whole record. It is named after their kind, such as `fitacf`. */
  readonly records: Table;
}

const SALVAGE_HINT = "Use --salvage to convert the whole records without it.";

/** Opens a DataMap file, also inside gzip or bzip2. The format has no index, so this reads it through once. */
export function openDatamap(input: Input, options: OpenOptions = {}): Promise<DatamapFile> {
  return openWith(input, options, (source) => readDatamap(source, options.signal));
}

export async function readDatamap(source: OpenSource, signal?: AbortSignal): Promise<DatamapFile> {
  await requireDatamap(source, signal);
  const file = source.name;
  const catalog = await Catalog.of(source, signal);
  if (catalog.rows === 0) {
    const [{ number, reason, offset }] = catalog.damage;
    throw damagedRecord(number, reason, { file, offset, hint: "The file has no whole record." });
  }
  const warnings = new WarningLog();
  const refused = refusalsOf(catalog, file, warnings);
  const attributes = await readAttributes(source, catalog, signal);
  const attributeSlots = new Set(attributes.keys());
  const { table, notes } = await tableOf({ source, catalog, attributeSlots, warnings, signal });
  const dataset = createDataset({
    dimensions: [],
    variables: [],
    tables: [table],
    groups: [],
    attributes: new Map([...attributes].map(([{ name }, attribute]) => [name, attribute])),
    origin: { format: DATAMAP_ORIGIN, notes: async () => notes },
    file,
    guard: guardOf(source),
    warnings: warnings.entries,
    refused,
    close: () => source.close(),
  });
  return { ...dataset, format: "datamap", records: table };
}

function refusalsOf(
  { damage, unlistedDamage, rows }: Catalog,
  file: string,
  warnings: WarningLog,
): Refusal[] {
  const errors = damage.map(({ number, reason, offset }) =>
    damagedRecord(number, reason, { file, offset, hint: SALVAGE_HINT }),
  );
  if (unlistedDamage > 0)
    errors.push(
      new DamagedInputError(`${unlistedDamage} more records are not whole`, {
        file,
        place: "further damage",
      }),
    );
  if (damage.length > 0) {
    const [{ number, offset }] = damage;
    const others = damage.length + unlistedDamage - 1;
    const which = `record ${number}, at byte ${offset}, is not whole${others ? `, nor are ${others} more` : ""}`;
    warnings.add("/", `${which}; the table has the ${rows} that ${rows === 1 ? "is" : "are"}`, true);
  }
  return errors.map((error) => ({ path: "/", error, skipped: true }));
}
