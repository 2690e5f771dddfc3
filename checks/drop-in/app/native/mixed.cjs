// The drop-in beside real awilix, whose folder is the argument, and under the `scopewire` command.
const assert = require('node:assert/strict')
const { spawnSync } = require('node:child_process')

const real = require(process.argv[2]).createContainer()
const namesTheAlias = /"awilix": "npm:@scopewire\/awilix"/
const api = () => ({ get() {} })

for (const adapter of [require('awilix-express'), require('awilix-koa')]) {
  assert.throws(() => adapter.scopePerRequest(real), namesTheAlias)
  const request = { container: real, state: { container: real } }
  assert.throws(() => adapter.makeInvoker(api)('get')(request), namesTheAlias)
}

const command = ['node_modules/@scopewire/core/bin/scopewire.js', 'check', 'native/container.cjs']
const { status, stdout, stderr } = spawnSync(process.execPath, command, { encoding: 'utf8' })
assert.equal(status, 1)
assert.match(stdout + stderr, /todoService -> currentUser/)
console.log('done')
