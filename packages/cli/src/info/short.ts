// The usual tree of `info`, which stays short however much a file holds.
import { type OutlineAttribute, type OutlineNode, plural, shortened } from "@sciconv/view/info";
import { attributeLine, indented, isArray, MAX_NAME_WIDTH, nodeLine, widthOf } from "./lines.ts";

const MAX_OBJECTS = 120;
/** Of a list that must be cut, a sample says as much as a screenful. */
const MAX_SAMPLE = 20;
const MAX_NAME_LENGTH = 80;
const MAX_FORM_LENGTH = 200;
const MAX_FORM_WIDTH = 48;
const INNER_ATTRIBUTES = 3;

/** These tell most about a file, in this order. */
const TELLING = [
  ...["title", "OBJECT", "TELESCOP", "INSTRUME", "DATE-OBS", "FILTER", "EXPTIME", "EXPOSURE"],
  ...["source", "institution", "instrument_name", "Conventions"],
];
/** Bookkeeping, such as our own residue. */
const DULL = /^(sciconv|_NCProperties|CHECKSUM|DATASUM|COMMENT|EXTEND|EXTVER|EXTNAME|)$/i;

type Kind = OutlineNode["kind"];

function byKind(nodes: readonly OutlineNode[]): Map<Kind, OutlineNode[]> {
  const lists = new Map<Kind, OutlineNode[]>();
  for (const node of nodes) {
    const list = lists.get(node.kind) ?? [];
    lists.set(node.kind, list);
    list.push(node);
  }
  return lists;
}

/** Level by level, each list of siblings of one kind gets an equal share of the room that is left. */
function chooseObjects(top: OutlineNode): Set<OutlineNode> {
  const chosen = new Set<OutlineNode>();
  for (let level = [top]; level.length > 0; ) {
    const lists = level.flatMap(({ children }) => [...byKind(children).values()]);
    const fits = (share: number): boolean =>
      lists.reduce((total, list) => total + Math.min(list.length, share + 1), chosen.size) <= MAX_OBJECTS;
    let share = fits(Infinity) ? Infinity : MAX_SAMPLE;
    while (share > 0 && !fits(share)) share--;
    // The line that tells of the rest could as well show the last.
    level = lists.flatMap((list) => (share > 0 && list.length === share + 1 ? list : list.slice(0, share)));
    for (const node of level) chosen.add(node);
  }
  return chosen;
}

function chooseAttributes({ attributes }: OutlineNode, most: number): readonly OutlineAttribute[] {
  if (most === 0) return [];
  const rank = ({ name, text }: OutlineAttribute): number => {
    if (text === '""' || DULL.test(name)) return TELLING.length + 1;
    return TELLING.includes(name) ? TELLING.indexOf(name) : TELLING.length;
  };
  const best = new Set(attributes.toSorted((a, b) => rank(a) - rank(b)).slice(0, most));
  return attributes.filter((attribute) => best.has(attribute));
}

function counted(nodes: readonly OutlineNode[], adjective = ""): string {
  return [...byKind(nodes)]
    .map(([kind, { length }]) =>
      plural(length, adjective + (kind === "unreadable" ? "unreadable part" : kind)),
    )
    .join(", ");
}

function contentsText({ children, attributes }: OutlineNode): string {
  return counted(children) || (attributes.length > 0 ? plural(attributes.length, "attribute") : "");
}

/** The members of a compound are cut before the dimensions are. */
export function fitted(node: OutlineNode): OutlineNode {
  const form = node.form.replace(/(?<=compound\{).*(?=\})/s, (members) =>
    shortened(members, MAX_NAME_LENGTH),
  );
  return { ...node, name: shortened(node.name, MAX_NAME_LENGTH), form: shortened(form, MAX_FORM_LENGTH) };
}

function everyNode(node: OutlineNode): OutlineNode[] {
  return [node, ...node.children.flatMap(everyNode)];
}

/** What is inside a node, with up to `most` of its own attributes, and a note of what was left out. */
export function shortTree(top: OutlineNode, most: number): { lines: string[]; leftOut: string } {
  const chosen = chooseObjects(top);
  // A file with little header of its own, as FITS event lists are, is described by its first table or group.
  const deputy =
    top.attributes.length < most && top.children.find((node) => !isArray(node) && node.attributes.length > 0);
  let attributesShown = 0;

  const attributeLines = (node: OutlineNode, count: number): string[] => {
    const shown = chooseAttributes(node, count);
    const hidden = node.attributes.length - shown.length;
    attributesShown += shown.length;
    const lines = shown.map(({ name, text }) =>
      attributeLine({ name: shortened(name, MAX_NAME_LENGTH), text }),
    );
    return hidden > 0 && count > 0 ? [...lines, `... ${plural(hidden, "more attribute")}`] : lines;
  };
  const childLines = ({ children }: OutlineNode): string[] =>
    [...byKind(children).values()].flatMap((list) => {
      const shown = list.filter((node) => chosen.has(node));
      const texts = shown.map(fitted);
      const widths = [
        widthOf(
          texts.map(({ name }) => name),
          MAX_NAME_WIDTH,
        ),
        widthOf(
          texts.flatMap(({ form }) => (form.length > MAX_FORM_WIDTH ? [] : form)),
          MAX_FORM_WIDTH,
        ),
      ] as const;
      const lines = shown.flatMap((node, index) => {
        const isClosed = !node.children.some((child) => chosen.has(child));
        const form = node.kind === "group" && isClosed ? contentsText(node) : texts[index].form;
        const below = [
          ...attributeLines(node, node === deputy ? INNER_ATTRIBUTES : 0),
          ...(isClosed ? [] : childLines(node)),
        ];
        return [nodeLine({ ...texts[index], form }, widths), ...indented(below)];
      });
      return shown.length < list.length
        ? [...lines, `... ${counted(list.slice(shown.length), "more ")}`]
        : lines;
    });

  const lines = [...attributeLines(top, most), ...childLines(top)];
  const nodes = everyNode(top);
  const attributes = nodes.reduce((total, node) => total + node.attributes.length, 0) - attributesShown;
  const objects = counted(nodes.filter((node) => node !== top && !chosen.has(node)));
  return {
    lines,
    leftOut: [objects, attributes > 0 && plural(attributes, "attribute")].filter(Boolean).join(", "),
  };
}
