#!/usr/bin/env node
// npm doesn't link the commands of a bundled package, so this one hands over to core's.
await import(new URL('bin/scopewire.js', import.meta.resolve('@scopewire/core/package.json')).href)
