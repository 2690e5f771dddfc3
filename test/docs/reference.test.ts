import { readFileSync } from 'node:fs'
import { graphOf, toMermaid } from '@scopewire/core/inspect'
import { expect, it } from 'vitest'
import { container } from '../../examples/todos/dist/container.js'

const read = (path) => readFileSync(new URL(`../../${path}`, import.meta.url), 'utf8')

it('lists exactly the error codes that there are', () => {
  const [, union] = /type ErrorCode =([^;]+);/.exec(read('packages/core/dist/errors/errors.d.ts'))
  const listed = read('docs/errors.md').match(/(?<=^\| `)[A-Z_]+/gm)
  expect(listed.sort()).toEqual(union.match(/[A-Z_]+/g).sort())
})

it("shows the example's graph as it is now", () => {
  expect(read('docs/validation.md')).toContain(toMermaid(graphOf(container)))
})
