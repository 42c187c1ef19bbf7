import {
  type Attribute,
  type Dimension,
  Namespace,
  type NumericKind,
  type VariableParts,
} from "@sciconv/model/internal";
import { computedReader } from "../readers.ts";

/** Collects the variables that go with the fields, under names that no field has. */
export class Companions {
  readonly dimensions: Dimension[] = [];
  readonly variables: VariableParts[] = [];
  readonly #names: Namespace;
  readonly #shared = new Map<string, unknown>();

  constructor(fieldNames: readonly string[]) {
    this.#names = new Namespace(fieldNames);
  }

  /** Makes a thing once for all the fields that describe it by the same key. */
  shared<T>(key: readonly unknown[], make: () => T): T {
    const text = JSON.stringify(key);
    if (!this.#shared.has(text)) this.#shared.set(text, make());
    return this.#shared.get(text) as T;
  }

  name(wanted: string): string {
    return this.#names.claim(wanted);
  }

  dimension(wanted: string, size: number, unlimited = false): Dimension {
    const dimension = { name: this.name(wanted), size, ...(unlimited && { unlimited }) };
    this.dimensions.push(dimension);
    return dimension;
  }

  /** `name` must have been claimed. Returns it. */
  computed(
    name: string,
    kind: NumericKind,
    dimensions: readonly Dimension[],
    attributes: readonly [string, Attribute][],
    at: (index: readonly number[]) => number,
  ): string {
    this.variables.push({
      name,
      type: { kind },
      dimensions,
      attributes: new Map(attributes),
      reader: computedReader(kind, at),
    });
    return name;
  }
}
