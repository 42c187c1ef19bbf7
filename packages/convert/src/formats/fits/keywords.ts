// How attributes and names fit FITS headers. What a FITS file already had is left as it was.
import {
  asCardValue,
  bitpixOf,
  COMMENTARY_WIDTH,
  extensionTypeOf,
  fitsAsciiTable,
  fitsRandomGroups,
  hasColumnKeyword,
  hasGroupKeyword,
  isCommentary,
  legalKeyword,
  PRIMARY,
  packingValue,
  type Recalled,
} from "@sciconv/fits/internal";
import {
  type Attribute,
  castAttribute,
  decodeLatin1,
  encodeUtf8,
  formatNumber,
  numericAttribute,
  textOf,
  typeName,
  VALUE_ATTRIBUTES,
} from "@sciconv/model/internal";
import type { Field, Node, Owner, Scope, Site } from "../../draft.ts";
import { escapeBytes } from "../../passes/attributes/escapes.ts";
import { asPrintable, asText, type Encoded, withType } from "../../passes/attributes/forms.ts";

export const RESIDUE_KEYWORD = "SCICONV";

/** A string on one card has 68 characters; this leaves room for a suffix. */
const MAX_NAME = 60;

/** CFITSIO cuts off a longer TUNITn, and fitsverify crashes on listing a longer name and unit. */
const MAX_NAME_AND_UNIT = 64;

export class Keywords {
  readonly #root: Scope;
  readonly #recalled: ReadonlyMap<Node, Recalled>;

  constructor(root: Scope, recalled: ReadonlyMap<Node, Recalled>) {
    this.#root = root;
    this.#recalled = recalled;
  }

  #isPrimary(variable: Field | undefined, scope: Scope): boolean {
    return scope === this.#root && variable?.name === PRIMARY;
  }

  #isRandomGroups(table: Scope): boolean {
    const first = table.name === PRIMARY && !this.#root.variables.some(({ name }) => name === PRIMARY);
    return first && table.rows !== undefined && fitsRandomGroups(table.variables);
  }

  /** Whether the owner's XTENSION attribute names a kind of HDU that it can be. */
  #choosesExtension({ variable, scope }: Owner): boolean {
    if (variable) return !scope.rows && extensionTypeOf(variable) !== undefined;
    return (
      scope.rows !== undefined &&
      textOf(scope.attributes.get("XTENSION")) === "TABLE" &&
      scope.variables.every(fitsAsciiTable)
    );
  }

  /** The notes of the HDU whose header holds this owner's attributes. */
  #header({ variable, scope }: Pick<Owner, "variable" | "scope">): Recalled | undefined {
    return this.#recalled.get(
      variable && !scope.rows && !this.#isPrimary(variable, scope) ? variable : scope,
    );
  }

  cameFromFits(variable: Field, scope: Scope): boolean {
    if (!scope.rows) return this.#header({ variable, scope }) !== undefined;
    if (scope.name === PRIMARY && this.#recalled.has(this.#root) && this.#isRandomGroups(scope)) return true;
    return this.#recalled.get(scope)?.columns?.includes(variable.name) ?? false;
  }

  /** Whether an image's original header had cards such as `HIERARCH missing_value`, which FITS does not act on. */
  hadLimits(site: Site): boolean {
    const memory = site.scope.rows ? undefined : this.#header(site)?.memory;
    return VALUE_ATTRIBUTES.some((name) => name !== "_FillValue" && memory?.find(name));
  }

  objectName(node: Field | Scope, scope: Scope): string | undefined {
    const variable = "type" in node ? node : undefined;
    if (this.#isPrimary(variable, scope) && bitpixOf(variable?.type.kind ?? "")) return undefined;
    if (!("type" in node) && this.#isRandomGroups(node)) return undefined;
    if (this.#recalled.has(node) || (variable && this.cameFromFits(variable, scope))) return undefined;
    const name =
      node.name
        .replace(/[^ -&(-~]/gu, "_")
        .slice(0, MAX_NAME)
        .trim() || "_";
    return scope === this.#root && name.toUpperCase() === PRIMARY ? `${name}_2` : name;
  }

  /** Whether an attribute can stay on its variable. Columns and the primary array share a header. */
  stays({ variable, scope }: Site, name: string): boolean {
    if (this.#isRandomGroups(scope)) return hasGroupKeyword(variable, name);
    // astropy does not renumber TCOMMn when it deletes a column, so a name is the safer link.
    if (scope.rows && name === "long_name" && !this.cameFromFits(variable, scope)) return false;
    if (scope.rows && name === "units" && !this.cameFromFits(variable, scope)) {
      const spelled = escapeBytes(decodeLatin1(encodeUtf8(textOf(variable.attributes.get(name)) ?? "")));
      if (variable.name.length + spelled.length > MAX_NAME_AND_UNIT) return false;
    }
    if (scope.rows) return hasColumnKeyword(variable, name, this.#recalled.get(scope));
    return !this.#isPrimary(variable, scope) || packingValue(variable, name) !== undefined;
  }

  keyword(owner: Owner, name: string): string | undefined {
    const { node, variable, scope } = owner;
    const attribute = node.attributes.get(name);
    const known =
      name === "XTENSION"
        ? this.#choosesExtension(owner)
        : name !== RESIDUE_KEYWORD && this.#header(owner)?.memory.find(name);
    if (!attribute || known || (variable && (scope.rows || packingValue(variable, name)))) return undefined;
    const image = variable ?? scope.variables.find((candidate) => this.#isPrimary(candidate, scope));
    return legalKeyword(name, attribute, {
      table: !image && scope.rows !== undefined,
      axes: image?.dimensions.length ?? 0,
      attributes: node.attributes,
    });
  }

  encode(owner: Owner, name: string, attribute: Attribute): Encoded | undefined {
    const { variable } = owner;
    const header = this.#header(owner);
    const { type, value } = attribute;
    if (typeof value === "string") {
      const width = isCommentary(name) ? COMMENTARY_WIDTH : undefined;
      const fine = (line: string): boolean =>
        Boolean(
          header?.memory.held(line) ||
            (asCardValue({ type, value: line }) && line.length <= (width ?? line.length)),
        );
      if ((header || !attribute.bytes) && (width ? value.split("\n") : [value]).every(fine)) return undefined;
      return asPrintable(asText(attribute), width);
    }
    const packing = variable && packingValue(variable, name);
    if (packing && name === "_FillValue") return undefined;
    // Packing is read back as float64, and must keep every bit; other float32s are written as people would.
    const short = type.kind === "float32" && typeof value === "number" && !packing;
    const card = packing
      ? (castAttribute(attribute, "float64") ?? packing)
      : asCardValue(
          short ? numericAttribute("float64", [Number(formatNumber("float32", value))]) : attribute,
        );
    if (!card) return asPrintable(asText(attribute));
    // An edit to FITS data may change a number's width, which FITS never recorded and need not now.
    return header || typeName(card.type) === typeName(type) ? undefined : withType(attribute, card);
  }
}
