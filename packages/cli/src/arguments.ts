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
