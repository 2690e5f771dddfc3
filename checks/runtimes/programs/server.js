import assert from 'node:assert/strict'
import { createRequire } from 'node:module'
import { ScopewireError } from '@scopewire/core'
import { checkCore } from '../scenario.js'
import { checkAmbient } from '../scenario-ambient.js'

const required = createRequire(import.meta.url)('@scopewire/core')
assert.equal(required.ScopewireError, ScopewireError, 'import and require give two copies')

await checkCore()
await checkAmbient()
console.log('passed')
