#!/usr/bin/env node
require("../dist/bundle/sciconv.js");
