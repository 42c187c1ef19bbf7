#!/usr/bin/env node
import "../dist/bundle/sciconv.js";
