import { asFunction, asValue } from '@scopewire/core'
import { expect, it } from 'vitest'
import { thrown, wire } from './helpers.js'

it('lists the first few of 10,000 problems, and keeps them all with their whole paths', () => {
  const root = wire({ database: asValue(1), s10000: asValue(1) })
  const link = asFunction(() => ({}))
  for (let at = 0; at < 10_000; at++) root.register(`s${at}`, link.needs('databse', `s${at + 1}`))
  const { message, problems } = thrown(() => root.validate())
  expect(message).toMatch(/^The wiring has 10000 problems.*And 9980 more/s)
  expect(message.length).toBeLessThan(5000)
  expect(problems).toHaveLength(10_000)
  expect(problems[9999].message).toMatch(/s0 -> .* -> s9999 -> databse.*Did you mean "database"/)
  expect(problems[9999].path).toHaveLength(10_001)
})
