import { join } from "node:path";
import { handOver, root, setUp } from "./workspace.js";

setUp();
// npm moves to the package root; the user's paths are relative to where they typed the command.
handOver([join(root, "packages/cli/bin/sciconv.js"), ...process.argv.slice(2)], process.env.INIT_CWD ?? ".");
