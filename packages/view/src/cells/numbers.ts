// From a stored number to its text.
import {
  isInteger,
  NUMERIC_SIZE,
  type NumericKind,
  numberMeaning,
  packingOf,
  type Scalar,
  textOf,
  type Variable,
  type Warning,
} from "@sciconv/model/internal";
import { clockOf } from "../clock.ts";
import { printable } from "../words.ts";
import { datesOf } from "./dates.ts";
import type { Dialect } from "./dialects.ts";
import { digitsOf } from "./digits.ts";
import { type Display, displayNumber, parseDisplay } from "./display.ts";

export interface Spelling {
  readonly dialect: Dialect;
  /** The variable whose attributes say what the values mean. Without one they are shown as stored. */
  readonly owner?: Pick<Variable, "name" | "attributes" | "defaultFill">;
  readonly onWarning?: (warning: Warning) => void;
}

export type NumberText = (stored: Scalar) => string;

export function displayOf({ dialect, owner }: Spelling): Display | undefined {
  return dialect.isDisplay ? parseDisplay(textOf(owner?.attributes.get("TDISP"))) : undefined;
}

function statedUnits({ owner }: Spelling): string {
  return textOf(owner?.attributes.get("units"))?.trim() ?? "";
}

/** Dates have none but a model's calendar, and a time that is no date is shown with its own. */
export function unitsOf(spelling: Spelling): string {
  const { dialect, owner } = spelling;
  const clock = dialect.isDisplay && owner && !displayOf(spelling) && clockOf(owner.attributes);
  return clock ? (clock.calendar?.name ?? "") : statedUnits(spelling);
}

/** The type whose digits physical values are shown with. */
function shownKind(kind: NumericKind, { dialect, owner }: Spelling): NumericKind {
  if (!owner) return kind;
  const { scale, offset, isPacked } = packingOf(owner.attributes);
  if (!isPacked) return kind;
  // CF unpacks to the type of the scale, and further digits are only its rounding: 0.01 is 0.00999999977...
  const isSingle = owner.attributes.get("scale_factor")?.type.kind === "float32";
  const keepsSteps = isInteger(kind) && NUMERIC_SIZE[kind] <= 2 && Math.abs(offset / scale) < 2 ** 20;
  return dialect.isDisplay && isSingle && keepsSteps ? "float32" : "float64";
}

/** Spells physical values. */
export function valueText(kind: NumericKind, spelling: Spelling): NumberText {
  const { dialect, owner } = spelling;
  const shown = shownKind(kind, spelling);
  const digits = digitsOf(shown);
  const plain: NumberText = (value) => {
    const isUsual = typeof value === "number" ? Number.isFinite(value) : Number.isSafeInteger(Number(value));
    return isUsual ? digits(value) : dialect.unusual(digits(value));
  };
  if (!dialect.isDisplay || !owner) return plain;
  const narrow = shown === "float32" ? Math.fround : Number;
  const display = displayOf(spelling);
  const { scale, offset } = packingOf(owner.attributes);
  const staysWhole = isInteger(kind) && Number.isInteger(scale) && Number.isInteger(offset);
  const bits = staysWhole ? 8 * NUMERIC_SIZE[kind] : undefined;
  const usual: NumberText = (value) => plain(typeof value === "number" ? narrow(value) : value);
  if (display) return (value) => displayNumber(value, display, bits) ?? usual(value);
  const dates = datesOf(owner.attributes, kind === "float32" ? narrow : Number);
  if (!dates) return usual;
  const units = printable(statedUnits(spelling));
  return (value) =>
    dates(value) ?? (Number.isFinite(Number(value)) ? `${usual(value)} ${units}` : usual(value));
}

export function numberText(kind: NumericKind, spelling: Spelling): NumberText {
  const { dialect, owner, onWarning } = spelling;
  const text = valueText(kind, spelling);
  if (!owner) return text;
  const { isStated, physical } = numberMeaning(kind, owner, { onWarning });
  if (!isStated && owner.defaultFill === undefined) return text;
  return (stored) => {
    const value = physical(stored);
    return value === undefined ? dialect.missing : text(value);
  };
}
