// The text of one cell, for every type of the model.
import {
  type CompoundValues,
  type DataType,
  decodeCell,
  missingMarkers,
  type NumericArray,
  packingOf,
  product,
  type RaggedValues,
  type Values,
} from "@sciconv/model/internal";
import { displayLogical, displayNumber, displayText } from "./display.ts";
import { displayOf, type NumberText, numberText, type Spelling, valueText } from "./numbers.ts";

/** The text of the element at `index`, or of the array that starts there. */
export type Spell = (values: Values, index: number) => string;
/** The text of `count` items along an axis. */
type SpellRun = (values: Values, index: number, count: number) => string;

const HEX = Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, "0"));

function inside(spelling: Spelling): Spelling {
  return { ...spelling, dialect: spelling.dialect.inner ?? spelling.dialect };
}

/** A variable's attributes say nothing of its members, but their enums have labels all the same. */
export function ofMember({ dialect, owner }: Spelling): Spelling {
  return { dialect, owner: owner && { name: owner.name, attributes: new Map() } };
}

export function memberValues(values: Values, name: string): Values {
  return (values as CompoundValues).members.get(name) ?? [];
}

function stringText(spelling: Spelling): (text: string) => string {
  const display = displayOf(spelling);
  const { text } = spelling.dialect;
  return display ? (value) => text(displayText(value, display)) : text;
}

/** Spells the real or the imaginary part. As in `decode`, only the scale applies. */
export function partText(part: "float32" | "float64", spelling: Spelling): NumberText {
  const text = valueText(part, spelling);
  const scale = spelling.owner ? packingOf(spelling.owner.attributes).scale : 1;
  return (stored) => text(Number(stored) * scale);
}

/** For people, bits run together. TDISP takes each byte of them as an unsigned integer. */
function bitRun(spelling: Spelling): SpellRun {
  const display = displayOf(spelling);
  return (values, index, count) => {
    const bits = (values as Uint8Array).subarray(index, index + count).join("");
    if (!display) return bits;
    const bytes = bits.match(/.{1,8}/g) ?? [];
    return bytes
      .map((byte) => displayNumber(Number.parseInt(byte.padEnd(8, "0"), 2), display, 8) ?? byte)
      .join(" ");
  };
}

function runOf(type: DataType, itemShape: readonly number[], spelling: Spelling): SpellRun {
  const { dialect } = spelling;
  if (itemShape.length === 0 && type.kind === "char") {
    const text = stringText(spelling);
    return (values, index, count) => text(decodeCell((values as Uint8Array).subarray(index, index + count)));
  }
  if (itemShape.length === 0 && type.kind === "bit" && dialect.isDisplay) return bitRun(spelling);
  const item = spellArray(type, itemShape, inside(spelling));
  const stride = product(itemShape);
  return (values, index, count) => {
    let text = "";
    for (let at = 0; at < count; at++) text += (at > 0 ? ", " : "") + item(values, index + at * stride);
    return dialect.enclose(`[${text}]`);
  };
}

function spellEnum(
  { base, labels }: Extract<DataType, { kind: "enum" }>,
  { dialect, owner }: Spelling,
): Spell {
  const number = numberText(base, { dialect });
  const texts = new Map<bigint, string>();
  if (owner) {
    for (const marker of missingMarkers(owner.attributes, base)) texts.set(BigInt(marker), dialect.missing);
    // A fill that has a label, such as "Missing" or "Clear", says more by it.
    for (const [label, value] of labels) texts.set(value, dialect.text(label));
  }
  return (values, index) => {
    const stored = (values as NumericArray)[index];
    return texts.get(BigInt(stored)) ?? number(stored);
  };
}

function spellElement(type: DataType, spelling: Spelling): Spell {
  const { dialect } = spelling;
  switch (type.kind) {
    case "text": {
      const text = stringText(spelling);
      return (values, index) => text((values as string[])[index]);
    }
    case "char":
      return spellArray(type, [1], spelling);
    case "bit":
      return (values, index) => `${(values as Uint8Array)[index]}`;
    case "boolean": {
      const display = displayOf(spelling);
      const words = [false, true].map((value) => (display && displayLogical(value, display)) ?? `${value}`);
      return (values, index) => words[(values as Int8Array)[index]] ?? dialect.missing;
    }
    case "complex": {
      const part = partText(type.part, inside(spelling));
      const [open, close] = dialect.isDisplay ? ["(", ")"] : ["[", "]"];
      const comma = displayOf(spelling) ? "," : ", ";
      return (values, index) => {
        const parts = values as Float64Array;
        return dialect.enclose(open + part(parts[2 * index]) + comma + part(parts[2 * index + 1]) + close);
      };
    }
    case "enum":
      return spellEnum(type, spelling);
    case "opaque":
      return (values, index) => {
        const bytes = (values as Uint8Array).subarray(index * type.size, (index + 1) * type.size);
        return dialect.text(`0x${Array.from(bytes, (byte) => HEX[byte]).join("")}`);
      };
    case "ragged": {
      const run = runOf(type.element, [], spelling);
      return (values, index) => {
        const { offsets, values: items } = values as RaggedValues;
        return run(items, offsets[index], offsets[index + 1] - offsets[index]);
      };
    }
    case "compound": {
      const inner = inside(ofMember(spelling));
      const members = type.members.map(({ name, type: own, shape = [] }): Spell => {
        const [key, spell, size] = [inner.dialect.text(name), spellArray(own, shape, inner), product(shape)];
        return (values, index) => `${key}: ${spell(memberValues(values, name), index * size)}`;
      });
      return (values, index) =>
        dialect.enclose(`{${members.map((spell) => spell(values, index)).join(", ")}}`);
    }
    default: {
      const text = numberText(type.kind, spelling);
      return (values, index) => text((values as NumericArray)[index]);
    }
  }
}

export function spellArray(type: DataType, shape: readonly number[], spelling: Spelling): Spell {
  if (shape.length === 0) return spellElement(type, spelling);
  const isEmpty = shape.length > 1 && product(shape) === 0;
  const run = runOf(type, shape.slice(1), spelling);
  return (values, index) => run(values, index, isEmpty ? 0 : shape[0]);
}
