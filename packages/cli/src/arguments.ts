import type { ConvertOptions, Limits } from "@sciconv/convert";
import { parseSlice } from "@sciconv/model/internal";
import { InvalidArgumentError } from "commander";

// Number() alone would take "" for 0 and "0x10" for 16.
const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

export function toNumber(text: string): number {
  if (!DECIMAL.test(text.trim())) throw new InvalidArgumentError("Expected a number.");
  return Number(text);
}

export function toNumbers(text: string): number[] {
  const parts = text.split(",");
  if (!parts.every((part) => DECIMAL.test(part.trim()))) {
    throw new InvalidArgumentError("Expected numbers with commas between them.");
  }
  return parts.map(Number);
}

const POWERS = ["", "k", "m", "g", "t"];

/** NAME=VALUE, where the value may end in k, M, G or T for powers of 1024, or be "none". */
export function addLimit(text: string, earlier: Limits = {}): Limits {
  const [, name, number, unit] = /^(\w+)=(?:none|(.+?)([kmgt]?))$/i.exec(text) ?? [];
  if (name === undefined)
    throw new InvalidArgumentError("Expected NAME=VALUE, such as tile=2G or expansion=none.");
  const value =
    number === undefined ? Infinity : toNumber(number) * 1024 ** POWERS.indexOf(unit.toLowerCase());
  return { ...earlier, [name]: value };
}

export function addPattern(pattern: string, earlier: readonly string[] = []): string[] {
  return [...earlier, pattern];
}

export function addSlice(text: string, earlier: ConvertOptions["slice"] = {}): ConvertOptions["slice"] {
  const [name, slice] = parseSlice(text) ?? [];
  if (name === undefined || slice === undefined)
    throw new InvalidArgumentError("Expected DIM=START:STOP or DIM=START:STOP:STEP, such as time=0:10.");
  if (Object.hasOwn(earlier, name)) throw new InvalidArgumentError(`${name} is sliced already.`);
  return { ...earlier, [name]: slice };
}
