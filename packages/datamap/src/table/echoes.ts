// Which arrays of a radar's records have an entry for each gate in `slist`.
import type { Catalog } from "../file/catalog.ts";
import { BY_GATE, GATE_LIST, hasGates, isPerEcho, type Kind } from "../radar/kinds.ts";
import { isNumberType } from "../wire/types.ts";
import { type Field, shapeOfField } from "./fields.ts";

/** An array of unknown name must have matched this many different lengths, lest it be chance. */
const TELLING_LENGTHS = 3;

const GEOMETRY = ["nrang", "frang", "rsep"];

export interface Echoes {
  readonly list: Field | undefined;
  readonly byGate: Field | undefined;
  readonly perEcho: ReadonlySet<Field>;
  /** The scalars that say where the gates are. */
  readonly geometry: readonly Field[];
  /** Arrays that should have the list's length, and somewhere do not. */
  readonly mismatched: readonly Field[];
}

export function echoesOf(kind: Kind | undefined, fields: readonly Field[], { forms }: Catalog): Echoes {
  const arrays = hasGates(kind) ? fields.filter(({ isArray, type }) => isArray && isNumberType(type)) : [];
  const [list, byGate] = [GATE_LIST, BY_GATE].map((wanted) => arrays.find(({ name }) => name === wanted));
  const perEcho = new Set<Field>();
  const mismatched: Field[] = [];
  for (const field of arrays) {
    if (field === list || field === byGate) continue;
    const lengths = new Set<number>();
    const matches = forms.all.every((form) => {
      const shape = shapeOfField(form, field);
      if (!shape || shape[0] === 0) return true;
      lengths.add(shape[0]);
      const gates = list && shapeOfField(form, list);
      return gates?.length === 1 && gates[0] === shape[0];
    });
    const known = isPerEcho(field.name);
    if (matches && (known || lengths.size >= TELLING_LENGTHS)) perEcho.add(field);
    else if (known) mismatched.push(field);
  }
  const geometry = fields.filter(({ name, isArray }) => !isArray && GEOMETRY.includes(name));
  return { list, byGate, perEcho, geometry, mismatched };
}
