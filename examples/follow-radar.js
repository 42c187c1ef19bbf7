// Follows a SuperDARN radar's real-time fitacf feed, and prints a line for each beam.
//
//   node examples/follow-radar.js HOST PORT [FILE]
//
// With FILE, the records are also added to that DataMap file.
import { appendFile } from "node:fs/promises";
import { connect } from "node:net";
import { encodeRecord, readFeed } from "sciconv/datamap";

const [host, port, file] = process.argv.slice(2);
if (!port) {
  console.error("usage: node follow-radar.js HOST PORT [FILE]");
  process.exit(2);
}

const feed = readFeed(connect(Number(port), host), { onDamage: (error) => console.error(error.message) });
for await (const record of feed) {
  const { scalars, arrays } = record;
  const time = ["hr", "mt", "sc"].map((part) =>
    String(Number(scalars.get(`time.${part}`)?.value)).padStart(2, "0"),
  );
  // A beam without echoes has no v at all.
  const speeds = Array.from(arrays.get("v")?.values ?? [], Math.abs);
  const echoes = speeds.length
    ? `${speeds.length} echoes, fastest ${Math.max(...speeds).toFixed(0)} m/s`
    : "no echoes";
  console.log(
    `${time.join(":")}  radar ${Number(scalars.get("stid")?.value)}  beam ${Number(scalars.get("bmnum")?.value)}  ${echoes}`,
  );
  if (file) await appendFile(file, encodeRecord(record));
}
