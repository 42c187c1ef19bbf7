// Ragged lists become a CF contiguous ragged array: the values end to end, and a count per list.
import {
  arrayOf,
  asList,
  Batch,
  type Block,
  type BlockReader,
  blockOfNumbers,
  type DataType,
  INDEX_SPAN,
  isInteger,
  ListIndex,
  lengthsOf,
  mapBlocks,
  numbersOf,
  packedBlock,
  packedCopy,
  product,
  rangeReader,
  readAcross,
  rowRegion,
  shapeOf,
  textAttribute,
} from "@sciconv/model/internal";
import * as z from "zod/mini";
import type { Field, Scope } from "../../draft.ts";
import { variablePass } from "../variable-pass.ts";

interface Rules {
  holds(variable: Field, scope: Scope): boolean;
  /** The count names its dimension in an attribute, so that name must not change later. */
  legalName(name: string): string;
}

/** One spare batch for each batch in flight, however many variables use it in turn. */
const scratches = new WeakMap<Batch, Batch>();

/** The items of all the lists, end to end. */
function joinedValues(type: DataType, index: ListIndex, lists: number): BlockReader {
  return rangeReader(type, [index.total], (first, count, batch) =>
    readAcross(type, index.starts, first, count, batch, async (span, from, length) => {
      // The rows behind a few items can be far larger than the items, so they are not kept in `batch`.
      const scratch = scratches.get(batch) ?? new Batch(batch.signal);
      scratches.delete(batch);
      const rows = Math.min(INDEX_SPAN, lists - span * INDEX_SPAN);
      const items = await asList(await index.elements(span * INDEX_SPAN, rows, scratch)).items(
        from,
        length,
        scratch,
      );
      if (items.form !== "fixed") return items;
      const copy = packedBlock(packedCopy(items, batch), items.order);
      scratch.recycle();
      scratches.set(batch, scratch);
      return copy;
    }),
  );
}

export const ragged = variablePass({
  name: "ragged",
  note: z.object({ count: z.string(), digest: z.int() }),

  async lower({ variable, scope, path }, rules: Rules, { make, report, survey }) {
    const { type, name, dimensions, reader } = variable;
    if (type.kind !== "ragged" || rules.holds(variable, scope)) return undefined;
    // Names are settled before waiting, so that they do not depend on which scan ends first.
    const samples = make.axis(scope, rules.legalName(`${name}_sample`), 0);
    const countName = make.name(scope, `${name}_count`);
    const lists = product(shapeOf(variable));
    const lengths = (block: Block): Float64Array => lengthsOf(asList(block).offsets);
    const index = await ListIndex.build({ type, dimensions, reader }, lengths, survey);
    const kind = index.summary.longest < 2 ** 31 ? "int32" : "int64";
    const counts: Field = {
      name: countName,
      type: { kind },
      dimensions,
      attributes: new Map([
        ["long_name", textAttribute(`number of values in each list of ${name}`)],
        ["sample_dimension", textAttribute(samples.name)],
      ]),
      reader: mapBlocks(reader, (block) => blockOfNumbers(kind, arrayOf(kind, lengths(block)))),
    };
    scope.variables.splice(scope.variables.indexOf(variable) + 1, 0, counts);
    samples.size = index.total;
    variable.type = type.element;
    variable.dimensions = [samples];
    variable.reader = joinedValues(type.element, index, lists);
    report("changed", path, `its lists are joined end to end, with their lengths in ${countName}`);
    return { count: countName, digest: index.summary.digest };
  },

  async raise(site, note, context) {
    const { variable, scope } = site;
    const counts = context.sibling(site, note.count);
    const kind = counts?.type.kind ?? "";
    if (!counts || counts === variable || !isInteger(kind))
      return `its counts, ${note.count}, are gone or not integers`;
    if (variable.dimensions.length !== 1) return "it no longer has one dimension";
    const lengths = (block: Block, batch: Batch): ArrayLike<number | bigint> => numbersOf(block, kind, batch);
    const index = await ListIndex.build(counts, lengths, context.survey);
    const [samples] = variable.dimensions;
    if (index.summary.negative || index.total !== samples.size) {
      return `${note.count} does not add up to its ${samples.size} values`;
    }
    if (index.summary.digest !== note.digest) {
      const why = "if rows were sorted, the values did not move with them, and the lists are now wrong";
      context.report(
        "warning",
        site.path,
        `its lists are cut by the changed lengths in ${note.count}; ${why}`,
      );
    }
    const values = variable.reader;
    variable.type = { kind: "ragged", element: variable.type };
    variable.dimensions = counts.dimensions;
    variable.reader = rangeReader(variable.type, shapeOf(counts), async (first, count, batch) => {
      const starts = await index.offsets(first, count, batch);
      const [base] = starts;
      return {
        form: "list",
        offsets: starts.map((start) => start - base),
        items: (from, length, within) => values.read(rowRegion([index.total], base + from, length), within),
      };
    });
    scope.variables = scope.variables.filter((other) => other !== counts);
    context.release(samples);
    return undefined;
  },
});
