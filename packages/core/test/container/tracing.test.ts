import { readFileSync } from 'node:fs'
import { transformSync } from 'esbuild'
import { expect, it } from 'vitest'
import { runNode } from './helpers.js'

const page = readFileSync(new URL('../../../../docs/tracing.md', import.meta.url), 'utf8')
const block = (language) => page.split(`\`\`\`${language}\n`)[1].split('```')[0]

/** Runs the page's program and then `more`, and draws the spans that it exported as a tree. */
async function spanTree(more = '') {
  const program = `
    const spans = []
    console.dir = (span) => spans.push(span)
    ${transformSync(block('ts'), { loader: 'ts' }).code}
    ${more}
    console.log(JSON.stringify(spans))`
  const spans = JSON.parse(await runNode(program))
  const draw = (parent, indent) =>
    spans
      .filter((span) => span.parentSpanContext?.spanId === parent)
      .map(
        ({ id, name, status }) =>
          `${indent}${name}${status.code === 2 ? ' failed' : ''}\n${draw(id, `${indent}  `)}`,
      )
      .join('')
  return draw(undefined, '')
}

it('nests the spans as the page shows', async () => {
  expect(await spanTree()).toBe(block('text'))
})

it('marks failed builds, synchronous and async, and lets their errors through', async () => {
  const tree = await spanTree(`
    container.register({
      broken: asFunction(() => { throw new Error('no') }),
      user: asFunction(({ broken }) => broken),
      down: asAsync(() => Promise.reject(new Error('no'))),
    })
    for (const key of ['user', 'down']) {
      await container.resolveAsync(key).catch((error) => tracer.startSpan(error.message).end())
    }`)
  expect(tree).toBe(
    `${block('text')}build user failed\n  build broken failed\nno\nbuild down failed\nno\n`,
  )
})
