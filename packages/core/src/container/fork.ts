import { expectRecord, invalid } from '../errors/arguments.js'
import { nearNames } from '../errors/near-names.js'
import { quote } from '../errors/wiring.js'
import type { Scope } from '../scope.js'

/** A mistyped override would leave the real service in place. `db2` beside `db` is no slip. */
export function expectOverrides({ registry }: Scope, overrides: unknown): object {
  const map = expectRecord('fork', overrides)
  const names = [...registry.registrations.keys()].filter((key) => typeof key === 'string')
  const stem = (name: string): string => name.replace(/\d/g, '')
  for (const name of Object.keys(map).filter((key) => !registry.registrations.has(key))) {
    const near = nearNames(name, names).find((other) => stem(other) !== stem(name))
    if (!near) continue
    const fix = `Did you mean ${quote(near)}? To add it, use fork().register()`
    throw invalid(`fork has no ${quote(name)} to override. ${fix}.`)
  }
  return map
}
