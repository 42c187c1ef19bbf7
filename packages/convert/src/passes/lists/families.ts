// Which columns of lists are equally long in every row.
import { asList, type Batch, type Block, lengthsOf, product, scanRows } from "@sciconv/model/internal";
import type { Field } from "../../draft.ts";
import { columnsOf, innerShapes, type Lists } from "./columns.ts";

interface Member extends Lists {
  readonly inner: readonly number[];
}

interface Family {
  readonly members: readonly Member[];
  /** Entries in each row. */
  readonly counts: Float64Array;
}

/** An entry is one item, unless every list is an array of the same inner shape. */
async function withInnerShapes(all: readonly Lists[], rows: number, signal?: AbortSignal): Promise<Member[]> {
  const shaped = all.filter(({ shapes }) => shapes);
  const inners = new Map<Lists, number[]>();
  const visit = (blocks: ReadonlyMap<Field, Block>, _first: number, _count: number, batch: Batch): void => {
    for (const lists of shaped) {
      const innerAt = innerShapes(lists.shapes, blocks.get(lists.shapes as Field), batch);
      for (const [row, length] of lengthsOf(asList(blocks.get(lists.variable) as Block).offsets).entries()) {
        if (length === 0) continue;
        const inner = innerAt(row);
        const alike =
          (inners.get(lists) ?? inner).join() === inner.join() && inner.every((extent) => extent > 0);
        inners.set(lists, alike && length % product(inner) === 0 ? inner : []);
      }
    }
  };
  if (shaped.length > 0) await scanRows(columnsOf(shaped), rows, visit, { signal });
  return all.map((lists) => ({ ...lists, inner: inners.get(lists) ?? [] }));
}

export async function familiesOf(
  all: readonly Lists[],
  rows: number,
  signal?: AbortSignal,
): Promise<Family[]> {
  const members = await withInnerShapes(all, rows, signal);
  let families: Family[] = [{ members, counts: new Float64Array(rows) }];
  const visit = (blocks: ReadonlyMap<Field, Block>, first: number): void => {
    families = families.flatMap((family) => {
      const parts: { members: Member[]; counts: Float64Array }[] = [];
      for (const member of family.members) {
        const items = product(member.inner);
        const own = lengthsOf(asList(blocks.get(member.variable) as Block).offsets).map(
          (length) => length / items,
        );
        const equal = parts.find(({ counts }) => own.every((count, row) => count === counts[first + row]));
        if (equal) equal.members.push(member);
        else {
          const counts = parts.length ? family.counts.slice() : family.counts;
          counts.set(own, first);
          parts.push({ members: [member], counts });
        }
      }
      return parts;
    });
  };
  await scanRows(
    members.map(({ variable }) => variable),
    rows,
    visit,
    { signal },
  );
  return families.sort((a, b) => members.indexOf(a.members[0]) - members.indexOf(b.members[0]));
}
