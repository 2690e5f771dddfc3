import assert from 'node:assert/strict'
import { test } from 'node:test'
import { judge } from '../report/results.js'
import { rows } from '../rows.js'

const cases = Object.entries({ ours: [1, 10, 4], near: [2, 10, 12], far: [9, 90, 36] }).map(
  ([id, values]) => ({ id, label: id, values }),
)

test('the measure is the median of per-round ratios, not the ratio of medians', () => {
  const { measured } = judge({ of: 'near', to: 'ours' }, cases)
  assert.deepEqual(measured, { min: 1, low: 1.5, median: 2, high: 2.5, max: 3 })
})

test('limits decide the verdict', () => {
  const verdict = (limit) => judge({ of: 'near', to: 'ours', ...limit }, cases).verdict
  const limits = [
    { atLeast: 2 },
    { atLeast: 2.1 },
    { above: 2 },
    { atMost: 2 },
    { atMost: 1.9 },
    {},
  ]
  assert.deepEqual(limits.map(verdict), ['met', 'missed', 'missed', 'met', 'missed', 'shown'])
})

test('a verdict is close when the middle half of the rounds straddles the limit', () => {
  assert.equal(judge({ of: 'near', to: 'ours', atLeast: 1.8 }, cases).close, true)
  assert.equal(judge({ of: 'near', to: 'ours', atLeast: 1.2 }, cases).close, false)
})

test('a target on several peers is judged by the best, and only if all ran', () => {
  const { verdict, rival } = judge({ of: ['far', 'near'], to: 'ours', atLeast: 3 }, cases)
  assert.deepEqual([verdict, rival], ['missed', 'near'])
  assert.equal(judge({ of: ['far', 'absent'], to: 'ours', atLeast: 3 }, cases).verdict, 'not run')
})

test("every target names its own row's cases", () => {
  for (const row of rows) {
    const all = row.cases.map(({ id }) => ({ id, values: [1] }))
    for (const target of row.targets) assert.notEqual(judge(target, all).verdict, 'not run')
  }
})

test('a case with fewer rounds is compared with the same rounds of the other', () => {
  const both = [...cases, { id: 'brief', label: 'brief', values: [2, 20] }]
  assert.equal(judge({ of: 'brief', to: 'ours' }, both).measured?.max, 2)
  assert.equal(judge({ of: 'ours', to: 'brief' }, both).measured?.max, 0.5)
})
