#!/usr/bin/env node
import { launch } from "../build/cli/launch.js";

await launch();
