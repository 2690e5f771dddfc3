import { createRequire } from 'node:module'
import { beforeAll, expect, test } from 'vitest'
import { describeApi, entriesOf } from './describe.js'

const require = createRequire(import.meta.url)
const entries = ['core', 'express', 'koa', 'sql'].flatMap((name) => entriesOf(`packages/${name}`))
const names = entries.map(({ name }) => name)
const inRoot = (name) => name.replace(/@scopewire(\/core)?/, 'scopewire')

let api
beforeAll(() => {
  api = describeApi(entries)
})

test('the public API is the one on record: run `npm run api:update` if you meant to change it', () =>
  expect(api.text).toMatchFileSnapshot('./public-api.txt'))

test.each(names)('%s exports the values that it declares', (name) => {
  expect(Object.keys(require(name)).sort()).toEqual(api.values[name].toSorted())
})

test('the root package has each public entry point, and no other', () => {
  expect(
    entriesOf('.')
      .map(({ name }) => name)
      .sort(),
  ).toEqual(names.map(inRoot).sort())
})

test.each(names)('the root package gives the very values of %s', (name) => {
  // Functions and classes are equal only if they are the same object.
  expect({ ...require(inRoot(name)) }).toEqual({ ...require(name) })
})
