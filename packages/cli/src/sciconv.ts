#!/usr/bin/env node
import { loadCommand } from "./compiled.ts";

loadCommand(__dirname).main(process.argv.slice(2));
