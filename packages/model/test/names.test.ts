import { expect, test } from "vitest";
import { buildDataset } from "../dist/index.js";
import { notFound } from "../dist/internal.js";

const KNOWN = [
  ...Array.from({ length: 5000 }, (_, index) => `sensor_${index}`),
  ...["air_temperature", "time", "EVENTS/TIME", "EVENTS/ENERGY", "EVENTS/PHA", "GTI/START", "GTI2/START"],
];

test.for([
  ["Time", '"time"'],
  ["tmie", '"time"'],
  ["/events/time", '"EVENTS/TIME"'],
  ["EVENT/TIME", '"EVENTS/TIME"'],
  ["EVENTS/PAH", '"EVENTS/PHA"'],
  ["enrgy", '"EVENTS/ENERGY"'],
  ["START", '"GTI/START" or "GTI2/START"'],
  ["temp", '"air_temperature"'],
  ["snesor_4321", '"sensor_4321"'],
])("%s suggests %s", ([typed, meant]) => {
  expect(notFound("variable", typed, KNOWN).hint).toBe(`Did you mean ${meant}?`);
});

test.for(["pressure", "EVENTS/RA", "x", "", "y".repeat(1e6)].map((it) => [it.slice(0, 9), it]))(
  "nothing is near %j",
  ([, typed]) => {
    expect(notFound("variable", typed, KNOWN).hint).toMatch(/^Choose from: sensor_0, .*, \.\.\.$/);
  },
);

test("a dataset's look-ups suggest", () => {
  const dataset = buildDataset({ tables: { STARS: { columns: { flux: [1] } } } });
  expect(() => dataset.variable("flux")).toThrow('Did you mean "STARS/flux"?');
  expect(() => dataset.table("STARS").column("FLXU")).toThrow('Did you mean "flux"?');
});
