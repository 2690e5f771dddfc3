import { describe, expect, test } from 'vitest'
import { pages, read } from './pages.js'
import { programsIn, tryProgram } from './programs.js'

const timeout = 120_000

const programs = pages.flatMap((page) =>
  programsIn(read(page)).map((program) => [page, program.name, program]),
)

test.each(programs)(
  '%s: %s compiles and runs',
  (_page, _name, program) => tryProgram(program),
  timeout,
)

describe('the check itself', { timeout }, () => {
  const tryLast = (...blocks) =>
    tryProgram(programsIn(blocks.map((code) => `~~~\n${code}\n~~~\n`).join('')).at(-1))
  const server = `// app.ts
    import { createServer } from 'node:http'
    createServer((req, res) => res.end(req.headers.name)).listen(3000)`

  test('finds programs', () => {
    expect(programs.length).toBeGreaterThan(0)
  })

  test.each([
    ['a type error', '// a.ts\nexport const f = (x) => x', /TS7006/],
    ['a throw', '// a.ts\nthrow new Error("broken")', /broken/],
    ['a wrong reply', `${server}\n// GET / (name: ada) -> 200 grace`, /grace/],
    ['a wrong status', `${server}\n// GET / -> 201`, /201/],
    ['a server that is never asked', server, /Name a request/],
    ['a request that is never sent', '// a.ts\n// GET / -> 200', /before its requests/],
    [
      'a failing test',
      `// a.test.ts\nimport { test, expect } from 'vitest'\ntest('t', () => expect(1).toBe(2))`,
      /expected 1 to be 2/,
    ],
  ])('notices %s', async (_fault, code, message) => {
    await expect(tryLast(code)).rejects.toThrow(message)
  })

  test("gives a program its page's files, and the root package", () =>
    tryLast(
      '# data.yaml\nname: ada',
      '// value.ts\nexport const value = 1',
      '// value.ts\nexport const value = 2',
      `// main.ts
      import assert from 'node:assert'
      import { readFileSync } from 'node:fs'
      import { asValue } from 'scopewire'
      import { value } from './value.js'
      assert(asValue(value) && value === 2 && readFileSync('data.yaml', 'utf8').includes('ada'))`,
    ))
})
