// An MDV file as a CF dataset. docs/mdv.md has the mapping.
import { createVariable, type GroupParts, type VariableParts } from "@sciconv/model/internal";
import { FIELD_ATTRIBUTES, MASTER_ATTRIBUTES, showMembers, texts } from "../attributes.ts";
import type { Contents, Warn } from "../contents.ts";
import { originWith, toMembers } from "../notes.ts";
import { timesOf } from "../times.ts";
import { describeChunks } from "./chunks.ts";
import { Companions } from "./companions.ts";
import { describeGrid } from "./grid.ts";
import { describeTimes } from "./time.ts";
import { describeValues } from "./values.ts";

/** The fields come first among the variables, in the file's order. */
export function describeContents(contents: Contents, warn: Warn): Omit<GroupParts, "name"> {
  const { master, variant } = contents;
  const { layouts } = variant;
  const made = new Companions(contents.fields.map(({ name }) => name));
  const times = timesOf(
    master,
    contents.fields.map(({ header }) => header),
  );
  const [time, timeCoordinates] = describeTimes(times, made);

  const fields = contents.fields.map((field): VariableParts => {
    const { name, kind, header, vlevel } = field;
    const grid = describeGrid(field, contents, made, warn);
    const members = showMembers(layouts.field, header, FIELD_ATTRIBUTES);
    return {
      name,
      type: { kind },
      dimensions: [time, ...grid.dimensions],
      attributes: new Map([
        ...members.filter(([key]) => !key.startsWith("mdv_")),
        ...describeValues(header, kind),
        ...grid.attributes,
        ...texts({ coordinates: [...timeCoordinates, ...grid.coordinates].join(" ") || undefined }),
        ...members.filter(([key]) => key.startsWith("mdv_")),
      ]),
      reader: field.reader,
      storage: field.storage,
      origin: originWith(() => ({
        field: toMembers(layouts.field, header),
        vlevel: vlevel && toMembers(layouts.vlevel, vlevel),
      })),
    };
  });
  const chunks = describeChunks(contents, made);
  return {
    dimensions: made.dimensions,
    variables: [...fields, ...made.variables, ...chunks.variables].map(createVariable),
    tables: [],
    groups: [],
    attributes: new Map([
      ...texts({ Conventions: "CF-1.8" }),
      ...showMembers(layouts.master, master, MASTER_ATTRIBUTES),
      ...chunks.attributes,
    ]),
    origin: originWith(() => ({
      master: toMembers(layouts.master, master),
      wide: variant.wide || undefined,
      lead: times.lead,
      radar: chunks.radar,
    })),
  };
}
