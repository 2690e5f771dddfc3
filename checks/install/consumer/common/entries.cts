// `require` refuses a module with top-level await, so each entry point is tried.
import assert = require('node:assert/strict')
import ambient = require('@scopewire/core/ambient')
import config = require('@scopewire/core/config')
import inspect = require('@scopewire/core/inspect')
import node = require('@scopewire/core/node')

for (const exported of [ambient.runInScope, config.loadConfig, inspect.graphOf, node.loadModules]) {
  assert.equal(typeof exported, 'function')
}
