// Header members that are shown as attributes just as they are, and read back from them.
import {
  type Attribute,
  type Attributes,
  exactly,
  numericAttribute,
  scalarsOf,
  textAttribute,
  textOf,
} from "@sciconv/model/internal";
import type { FieldHeader, MasterHeader } from "./headers/layouts.ts";
import { type Layout, membersOf, spell, textIn, type Value } from "./headers/struct.ts";

/** For each member, the name of its attribute. */
export type Shown<T> = Readonly<Partial<Record<keyof T, string>>>;

export function prefixed<T>(prefix: string, names: readonly (keyof T & string)[]): Shown<T> {
  return Object.fromEntries(names.map((name) => [name, prefix + name])) as Shown<T>;
}

export const MASTER_ATTRIBUTES: Shown<MasterHeader> = {
  data_set_name: "title",
  data_set_source: "source",
  data_set_info: "history",
  sensor_lat: "sensor_latitude",
  sensor_lon: "sensor_longitude",
  sensor_alt: "sensor_altitude_km",
  ...prefixed<MasterHeader>("mdv_", [
    "data_collection_type",
    "native_vlevel_type",
    "index_number",
    "time_written",
    "user_time",
    "user_data",
    "user_data_si32",
    "user_data_fl32",
  ]),
};

export const FIELD_ATTRIBUTES: Shown<FieldHeader> = {
  field_name_long: "long_name",
  units: "units",
  ...prefixed<FieldHeader>("mdv_", [
    "transform_type",
    "transform",
    "field_code",
    "native_vlevel_type",
    "user_time1",
    "user_time2",
    "user_time3",
    "user_time4",
    "user_data_si32",
    "user_data_fl32",
  ]),
};

/** For a field whose projection is no CF grid mapping. */
export const PLACEMENT_ATTRIBUTES: Shown<FieldHeader> = prefixed<FieldHeader>("mdv_", [
  "proj_type",
  "proj_origin_lat",
  "proj_origin_lon",
  "proj_param",
  "proj_rotation",
]);

export const PROJECTION_CODE = "mdv_proj_type";

/** Text attributes, without those that are undefined. */
export function texts(values: Readonly<Record<string, string | undefined>>): [string, Attribute][] {
  return Object.entries(values).flatMap(([name, value]): [string, Attribute][] =>
    value === undefined ? [] : [[name, textAttribute(value)]],
  );
}

export function numberOf(attributes: Attributes, name: string): number | undefined {
  const [value] = scalarsOf(attributes.get(name));
  return value === undefined ? undefined : Number(value);
}

/** In the order of `shown`. Members that are zero or empty are left out, unless `all` is set. */
export function showMembers<T>(
  layout: Layout<T>,
  struct: T,
  shown: Shown<T>,
  all = false,
): [string, Attribute][] {
  return (Object.entries(shown) as [keyof T, string][]).flatMap(([member, name]): [string, Attribute][] => {
    const value = struct[member] as Value;
    const { kind } = layout[member];
    if (typeof value === "string" || kind === "text") {
      const text = textIn(String(value));
      return text ? [[name, textAttribute(text)]] : [];
    }
    const numbers = [value].flat();
    if (!all && numbers.every((number) => Object.is(number, 0))) return [];
    return [[name, numericAttribute(kind === "int64" ? "float64" : kind, numbers)]];
  });
}

/** The inverse of `showMembers`. Text is cut to length, and `base` keeps its own spelling of the same text. */
export function takeMembers<T>(layout: Layout<T>, base: T, shown: Shown<T>, attributes: Attributes): T {
  const struct = { ...base } as Record<keyof T, Value>;
  for (const [member, { kind, bytes }] of membersOf(layout)) {
    const name = shown[member];
    if (name === undefined) continue;
    const before = struct[member];
    if (typeof before === "string") {
      const text = textOf(attributes.get(name)) ?? "";
      if (text !== textIn(before)) struct[member] = spell(text, bytes);
      continue;
    }
    const fits = (number: number): boolean =>
      (kind !== "int32" && kind !== "int64") || exactly(kind, number) !== undefined;
    const numbers = scalarsOf(attributes.get(name))
      .map(Number)
      .map((number) => (fits(number) ? number : 0));
    struct[member] = Array.isArray(before)
      ? before.map((_, index) => numbers[index] ?? 0)
      : (numbers[0] ?? 0);
  }
  return struct as T;
}
