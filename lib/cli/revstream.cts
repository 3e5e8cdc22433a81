#!/usr/bin/env node
// Loading a command's many modules takes longer than Node takes to start, so the build also joins
// each command into one CommonJS file. See esbuild.config.js.
import type * as Fs from 'node:fs';

const { existsSync } = require('node:fs') as typeof Fs;

const name = process.argv[2] ?? '';
const bundle = `${__dirname}/revstream-${name}.cjs`;
const everyCommand = './all-commands.mjs';
if (/^[a-z]+$/.test(name) && existsSync(bundle)) require(bundle);
else void import(everyCommand);
