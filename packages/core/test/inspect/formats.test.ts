import {
  asAsync,
  asFunction,
  asInput,
  asValue,
  createContainer,
  createToken,
} from '@scopewire/core'
import { graphOf, toDot, toMermaid } from '@scopewire/core/inspect'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { HOSTILE_KEYS } from './hostile-keys.js'

const needing = (...keys) => asFunction(() => ({})).needs(...keys)

const sample = () =>
  graphOf(
    createContainer().register({
      user: asInput(),
      pool: asAsync(({ user }) => user).singleton(),
      todos: asFunction(({ pool = null }) => pool).scoped(),
      legacy: asFunction((deps) => deps),
    }),
  )

test('toMermaid marks with shapes, lines and words', () => {
  expect(toMermaid(sample())).toMatchInlineSnapshot(`
    "flowchart LR
      n0[/"user<br>input"/]
      n1(["pool<br>singleton, async<br>CAPTURED DEPENDENCY"])
      n2["todos<br>scoped"]
      n3["legacy<br>transient, unchecked"]
      n1 -->|"captures"| n0
      n2 -.->|"optional"| n1
      classDef scoped fill:#dcfce7,stroke:#15803d,color:#0f172a
      class n0,n2 scoped
      classDef plain fill:#f8fafc,stroke:#64748b,color:#0f172a
      class n3 plain
      classDef fault fill:#fee2e2,stroke:#dc2626,color:#0f172a,stroke-width:3px
      class n1 fault
      classDef dashed stroke-dasharray:5 4
      class n3 dashed
      linkStyle 0 stroke:#dc2626,stroke-width:3px
    "
  `)
})

test('toDot marks with shapes, lines and words', () => {
  expect(toDot(sample())).toMatchInlineSnapshot(`
    "digraph wiring {
      rankdir=LR
      node [fontname="Helvetica", fontsize=12, fontcolor="#0f172a"]
      edge [fontname="Helvetica", fontsize=10, color="#64748b"]
      n0 [label="user\\ninput", shape=parallelogram, style="filled", fillcolor="#dcfce7", color="#15803d"]
      n1 [label="pool\\nsingleton, async\\nCAPTURED DEPENDENCY", shape=box, style="filled,rounded", fillcolor="#fee2e2", color="#dc2626", penwidth=3]
      n2 [label="todos\\nscoped", shape=box, style="filled", fillcolor="#dcfce7", color="#15803d"]
      n3 [label="legacy\\ntransient, unchecked", shape=box, style="filled,dashed", fillcolor="#f8fafc", color="#64748b"]
      n1 -> n0 [label="captures", color="#dc2626", penwidth=3]
      n2 -> n1 [label="optional", style=dashed]
    }
    "
  `)
})

// Each reader accepts only labels in which nothing is left for the real tool to interpret.
const readMermaid = (text) =>
  [...text.matchAll(/^ {2}n\d+[[(/]+"((?:[\p{L}\p{N} ,]|#\d+;|<br>)*)"[\])/]+$/gmu)].map(
    ([, label]) =>
      label
        .replaceAll('#8288;', '')
        .split('<br>')
        .map((line) => line.replace(/#(\d+);/g, (_, code) => String.fromCodePoint(code))),
  )

const readDot = (text) =>
  [...text.matchAll(/^ {2}n\d+ \[label="((?:[^"\\&\n]|\\["\\n]|&amp;)*)", shape=/gm)].map(
    ([, label]) =>
      label
        .replace(/\\(.)/g, (_, sign) => (sign === 'n' ? '\n' : sign))
        .replaceAll('&amp;', '&')
        .split('\n'),
  )

describe.each([
  ['toMermaid', toMermaid, readMermaid],
  ['toDot', toDot, readDot],
])('%s', (name, write, read) => {
  const labelsOf = (container) => read(write(graphOf(container)))
  const withKey = (key) => createContainer().register(key, asValue(1))
  const arrowLabels = (graph) =>
    [...write(graph).matchAll(/->.*?(?:\||label=)"(.*?)"/g)].map(([, label]) => label)

  test.each(HOSTILE_KEYS)('keeps %j as text', (key) => {
    expect(labelsOf(withKey(key))).toEqual([[key, 'value']])
  })

  test.each([
    ['a\r\n\tb', 'a\\r\\n\\tb'],
    ['\0\x1b\u2028\u202e\ud800', '\\u{0}\\u{1b}\\u{2028}\\u{202e}\\u{d800}'],
    ['', '""'],
    [' db', '" db"'],
    ['😀'.repeat(20_000), `${'😀'.repeat(120)}…`],
    [createToken('<db>'), 'Symbol(<db>)'],
    [class Db {}, 'class Db'],
  ])('makes an awkward key visible (%#)', (key, shown) => {
    expect(labelsOf(withKey(key))).toEqual([[shown, 'value']])
  })

  test('lets no key change anything but its own label', () => {
    const outside = (key) => write(graphOf(withKey(key))).replace(/^ {2}n0\W.*$/m, '')
    const piece = fc.oneof(fc.constantFrom(...HOSTILE_KEYS, '\n'), fc.string({ unit: 'binary' }))
    const property = fc.property(fc.array(piece), (pieces) => {
      expect(labelsOf(withKey(pieces.join('')))).toEqual([[expect.any(String), 'value']])
      expect(outside(pieces.join(''))).toBe(outside('plain'))
    })
    fc.assert(property, { seed: 1 })
  })

  test('names each fault in words', () => {
    const container = createContainer().register({
      a: needing('b'),
      b: needing('a'),
      c: needing('gone').optional('spare'),
      d: asFunction(({ ...rest }) => rest),
    })
    expect(labelsOf(container)).toEqual([
      ['a', 'transient', 'CYCLE'],
      ['b', 'transient', 'CYCLE'],
      ['c', 'transient'],
      ['d', expect.stringContaining('transient'), 'REST ELEMENT'],
      ['gone', 'not registered', 'MISSING KEY'],
      ['spare', 'not registered'],
    ])
    expect(arrowLabels(graphOf(container))).toEqual(['cycle', 'cycle', 'missing', 'optional'])
  })

  test("labels a decorator, a list's items and what lives in a scope", () => {
    const scope = createContainer()
      .append('list', asValue(1))
      .append('list', asValue(2))
      .createScope()
      .decorate('list', (inner) => inner)
    expect(labelsOf(scope).map(([, traits]) => traits)).toEqual([
      'transient, decorator, in scope 1',
      'list, in scope 1',
      'value',
      'value',
    ])
    expect(arrowLabels(graphOf(scope))).toEqual(['wraps', 'item 1', 'item 2'])
  })

  test('draws part of a graph', () => {
    const graph = sample()
    const part = { ...graph, nodes: graph.nodes.filter((node) => node.name !== 'user') }
    expect(read(write(part)).map(([title]) => title)).toEqual(['pool', 'todos', 'legacy'])
    expect(write(part).match(/n\d \S*->.*n\d|n\d -> n\d/g)).toEqual([
      expect.stringMatching(/^n1 .* n0$/),
    ])
  })

  test('says what to pass in place of a container', () => {
    for (const wrong of [createContainer(), undefined]) {
      expect(() => write(wrong)).toThrow(`${name} expects the result of graphOf(container)`)
    }
  })
})

test('toMermaid hides "direction TB", which Mermaid obeys even inside quotes', () => {
  const container = createContainer().registerValue({ 'direction TB': 1 })
  expect(toMermaid(graphOf(container))).not.toMatch(/direction\s/)
})

test.each([
  ['\\n', '#92;#8288;n'],
  ['\\N', '#92;#8288;N'],
  ['$$', '#36;#8288;#36;'],
  ['fa:fa-x', 'fa#58;#8288;fa#45;x'],
  ['ﬂ°¶ß', 'ﬂ#8288;#176;#182;#8288;ß'],
])('toMermaid breaks up %s, which Mermaid reads even from entities', (key, written) => {
  expect(toMermaid(graphOf(createContainer().registerValue(key, 1)))).toContain(`"${written}<br>`)
})
