import { asFunction, createContainer } from '@scopewire/core'
import { expect, it } from 'vitest'

it.each([31, 32, 33, 500])('a scope keeps each of %i instances, whatever their values', (count) => {
  const root = createContainer()
  const keys = Array.from({ length: count }, (_, at) => `s${at}`)
  let builds = 0
  for (const [at, key] of keys.entries()) {
    // Chains of six, which a plan builds together.
    const link = asFunction(() => [undefined, null, { n: builds }][builds++ % 3]).scoped()
    root.register(key, at % 6 === 5 || at === count - 1 ? link.args() : link.args(keys[at + 1]))
  }
  for (let request = 0; request < 120; request++) {
    const scope = root.createScope()
    builds = 0
    const first = keys.map((key) => scope.resolve(key))
    const again = keys.toReversed().map((key) => scope.resolve(key))
    expect(again.reverse().every((value, at) => value === first[at])).toBe(true)
    expect(builds).toBe(count)
  }
})
