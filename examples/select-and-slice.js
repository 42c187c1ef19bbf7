// Writes the last step of one variable, with its coordinates. Only that part of the input is read.
//
//   node examples/select-and-slice.js INPUT VARIABLE OUTPUT
//
// INPUT may be a URL.
import { convert, open, select, slice } from "sciconv";

const [input, name, output] = process.argv.slice(2);
if (!output) {
  console.error("usage: node select-and-slice.js INPUT VARIABLE OUTPUT");
  process.exit(2);
}

const file = await open(input);
try {
  const selected = await select(file, [name]);
  const [first] = selected.variable(name).dimensions;
  const part = await slice(selected, { [first.name]: { start: -1 } });
  await convert(part, output);
  console.log(`${name}: ${part.variable(name).shape.join(" x ")}`);
} finally {
  await file.close();
}
