// Made batch-v1: an archive as a batch leaves it, and a queue's job for it. Never run it again over that folder:
// the files stand for what users have stored. Git keeps no times, so each file's is set to TIME.
import { cpSync, mkdirSync, readdirSync, rmSync, utimesSync, writeFileSync } from "node:fs";
import { batch } from "../packages/batch/dist/index.js";
import { conduct } from "../packages/batch/dist/internal.js";

const TIME = 1_700_000_000;
const OPTIONS = { to: "cdf5", select: ["TIME"], slice: { row: { start: 0, stop: 3 } }, log: false };

const folder = process.argv[2];
mkdirSync(folder);
cpSync(new URL("events.fits", import.meta.url), `${folder}/in/2024/events.fits`);
utimesSync(`${folder}/in/2024/events.fits`, TIME, TIME);
await batch(`${folder}/in`, `${folder}/out`, OPTIONS);
// The second run knows the output by its bytes, and records its new time.
utimesSync(`${folder}/out/2024/events.nc`, TIME, TIME);
rmSync(`${folder}/out/.sciconv`, { recursive: true });
console.log(
  await batch(`${folder}/in`, `${folder}/out`, OPTIONS),
  readdirSync(`${folder}/out/.sciconv/state`),
);

await conduct(
  `${folder}/in`,
  `${folder}/out`,
  { to: "fits", extension: ".nc", checksum: true, fileTimeout: 600, log: false },
  () => ({
    capacity: 1,
    async run(task) {
      const job = { ...task, inputRoot: "/archive/in", outputRoot: "/archive/out" };
      writeFileSync(`${folder}/job.json`, `${JSON.stringify(job, undefined, 2)}\n`);
      return { status: "converted", entries: [] };
    },
    close: async () => {},
  }),
);
