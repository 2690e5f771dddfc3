#!/usr/bin/env node
// Not built, because npm links a command only if its file exists at install time.
import { main } from '../dist/cli/main.mjs'

process.exitCode = await main(process.argv.slice(2))
