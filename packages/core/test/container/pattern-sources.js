// Source text of functions and classes, full of things that look like brackets, commas and keys.
import fc from 'fast-check'

const pick = fc.constantFrom
const lines = (text) => pick(...text.trim().split(/\s*\n\s*/))
/** A template whose holes are arbitraries of text. */
const text = (parts, ...holes) => fc.tuple(...holes).map((values) => String.raw(parts, ...values))

const gap = pick('', ' ', '\n', '/* }, decoy) */', '// {decoy, "\n')

const atom = fc.oneof(
  lines(String.raw`
    1
    x
    '}, decoy'
    "\") => {"
    /[/}),]\//g
    /=/
    x / 2 / x
    (x) / 2
    x++ / 2
    x == 1
    x.constructor
    x?.[0]
    function constructor({ decoy }) { if (x) /[({]/.test(x); return /}/ }
    class { constructor({ decoy }) {} }
  `),
  pick('`}, decoy`', '`\\`{`'),
)

const { expression } = fc.letrec((tie) => {
  const inner = tie('expression')
  return {
    expression: fc.oneof(
      { maxDepth: 3 },
      atom,
      text`(${inner}, ${inner})`,
      text`[${inner},${gap}${inner}]`,
      text`({ decoy: ${inner}, x })`,
      text`({ decoy = 1 }, y) => (${inner})`,
      text`x ? ${inner} : ${inner}`,
      fc.tuple(inner, inner).map(([a, b]) => `\`{\${${a}},\${${b}})\``),
    ),
  }
})

const word = lines(String.raw`db
  $_1
  größe
  \u0061b
  c\u{64}
  async
  get
  constructor
  __proto__`)
const literal = lines(String.raw`'a-b'
  "it's"
  '}'
  '='
  ''
  '\x41\n\'\\'
  class
  default
  0x10
  1_000
  .5
  1e21
  7n
  [x]
  [('a', 'b')]`)
const target = pick('NAME', 'NAME', '{ decoy: NAME = 1 }', '[NAME = 1, , ]')
const fallback = fc.oneof(pick(''), text`${gap}= ${expression}`)
const property = text`${gap}${fc.oneof(word, literal)}${gap}:${target}${fallback}${gap}`

const shorthand = fc.uniqueArray(pick('a', 'of', 'set', 'é'), { maxLength: 2 })
const pattern = fc
  .tuple(
    fc.array(property, { maxLength: 4 }),
    shorthand,
    fallback,
    pick('', '', '', ',', ', ...NAME'),
  )
  .map(([properties, names, suffix, end]) => {
    const entries = [...properties, ...names.map((name, at) => (at ? name + suffix : name))]
    return `{${entries}${entries.length > 0 ? end : ''}}`
  })

const parameters = fc.oneof(
  { weight: 6, arbitrary: text`${gap}${pattern}${fallback}${pick('', ',', ', { decoy }')}` },
  pick('', 'deps', 'deps = { decoy: 1 }', 'deps, { decoy }', '[{ decoy }]'),
)

const member = fc.oneof(
  text`field = ${expression};`,
  lines(`
    static constructor({ decoy }) {}
    static async *constructor({ decoy }) {}
    ['constructor']({ decoy }) {}
    method({ decoy }) { this.constructor({ decoy }); {} }
    static { x({ decoy: 1 }) }
  `),
  pick('field = x.get\n', 'field = x.static\n', 'field = x()\n'),
)
const members = fc
  .array(member, { maxLength: 2 })
  .map((list) => list.join(' ').replace(/\n(?= \[)/g, ';'))
const name = pick('constructor', "'constructor'")
const base = text`class ${pick('', 'Named')} { ${members} ${name}${gap}(${parameters})${gap}{} ${members} }`

export const sources = fc
  .oneof(
    text`${pick('', 'async ')}(${parameters}) =>${gap}(${expression})`,
    text`${pick('', 'async ')}deps => (${expression})`,
    text`${pick('function', 'async function f', 'function* f')}${gap}(${parameters}) { return ${expression} }`,
    text`({ ${pick('', 'async ')}class(${parameters}) {} }).class`,
    text`({ [(x({ decoy: 1 }), 'm')](${parameters}) {} }).m`,
    base,
    text`class extends ${base} { ${members} }`,
    text`class extends ${base} { constructor(${parameters}) { super() } }`,
  )
  .map((source) => source.replace(/NAME/g, (_name, at) => `v${at}`))
