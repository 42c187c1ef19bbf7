import { handOver, root, setUp } from "./workspace.js";

setUp();
handOver(["node_modules/vitest/vitest.mjs", "run", ...process.argv.slice(2)], root);
