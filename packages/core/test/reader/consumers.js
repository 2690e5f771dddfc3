// Classes and factories that can run. Each reaches its cradle by some route, and calls `note` for
// whatever else it does. Anything that it does later is in a method or field named `later`.
import fc from 'fast-check'

const pick = fc.constantFrom
const text = (parts, ...holes) => fc.tuple(...holes).map((values) => String.raw(parts, ...values))
const mostly = (usual, ...rare) =>
  fc.oneof({ weight: 3, arbitrary: pick(usual) }, { weight: 2, arbitrary: pick(...rare) })

const key = pick('db', 'tx', 'log', 'user', 'cache', 'mailer')
const entry = fc.oneof(
  { weight: 8, arbitrary: text`${key}: NAME${mostly('', ' = 1', " = 'x'", ' = note', ' = []')}` },
  text`${key}: NAME = note('default')`,
  text`${key}: { inner: NAME }`,
  text`[note('computed') || 'clock']: NAME`,
)
const pattern = text`{ ${fc.array(entry, { maxLength: 3 })} }${mostly('', ' = {}', ", NAME = note('second')")}`

const harmless = pick(
  '',
  '',
  "note('body');",
  'note(function () { return arguments.length }());',
  'note({ count() { return arguments.length } }.count());',
  'note({ arguments: 1 }.arguments);',
  "note('arguments[0].db');",
)
const secondRoute = (list) =>
  fc.oneof(
    text`note(${pick(list)}[0].${key});`,
    text`if (note) { note(${pick(list)}[0].${key}) }`,
    text`note('call')${pick('\n')}{ note(${pick(list)}[0].${key}) }`,
    text`note((() => ${pick(list)}[0].${key})());`,
    text`const [NAME] = [...${pick(list)}].map((given) => given.${key});`,
    text`for (const given of ${pick(list)}) { note(given.${key}) }`,
  )
const statement = fc.oneof({ weight: 4, arbitrary: harmless }, secondRoute('arguments'))
const restStatement = fc.oneof(
  { weight: 3, arbitrary: harmless },
  secondRoute('args'),
  text`this.later = function () { return args[0].${key} };`,
)

const field = mostly(
  '',
  'count = 0;',
  "#NAME = 'x';",
  'list = []\n other = -1\n',
  'bare;',
  "made = note('field');",
  "#NAME = 1 + note('field');",
  "sum = 1\n + note('field');",
  "list = [note('field')];",
  'static shared = new Map();',
  'method() { return arguments[0] }',
)

const baseClass = fc.oneof(
  {
    weight: 6,
    arbitrary: text`class { ${field} constructor(${pattern}) { ${statement} } ${field} }`,
  },
  text`class { ${field} }`,
  text`class { constructor() { ${statement} } }`,
  text`class { constructor(deps) { this.deps = deps } later() { return this.deps.${key} } }`,
  text`function (${pattern}) { ${statement} }`,
)

const before = mostly('', "note('before');")
const subclassOf = (base) =>
  fc.oneof(
    text`class extends (${base}) { ${field} }`,
    text`class extends mix(${base}) { ${field} constructor(${pattern}) { super(arguments[0]); ${statement} } }`,
    text`class extends (${base}) { ${field} constructor(${pattern}) { super(${pick('...arguments', 'note.stub')}); ${statement} } }`,
    text`class extends (${base}) { constructor() { ${before} super(${pick('...arguments', "arguments[0], note('extra')")}); ${statement} } }`,
    text`((Base) => class extends Base { ${field} constructor(...args) { ${before} super(${pick('...args', 'args[0]')}); ${restStatement} } })(${base})`,
    text`class extends (${base}) { constructor(${pattern}) { if (note) super(note.stub); else super(arguments[0]) } }`,
    text`class extends (${base}) { constructor(deps) { super(deps) } }`,
  )

const factory = fc.oneof(
  text`${pick('', 'async ')}(${pattern}) => { ${harmless} }`,
  text`${pick('', 'async ')}function (${fc.oneof(pattern, pick(''))}) { ${statement} }`,
  text`({ make(${pattern}) { ${statement} } }).make`,
  text`(...args) => { ${secondRoute('args')} }`,
)

const named = (source) => source.replace(/NAME/g, (_name, at) => `v${at}`)

export const consumers = fc.oneof(
  fc
    .oneof(baseClass, subclassOf(baseClass), subclassOf(subclassOf(baseClass)))
    .map((source) => ({ kind: 'class', source: named(source) })),
  fc.oneof(factory, subclassOf(baseClass)).map((source) => ({
    kind: /^(class|\(\(Base)/.test(source) ? 'class' : 'function',
    source: named(source),
  })),
)

const readOf = (cradle) =>
  fc.oneof(
    text`note(${pick(cradle)}.${key});`,
    text`note(${pick(cradle)}?.${key}.inner);`,
    text`note(${pick(cradle)}['${key}']);`,
    text`const { ${key}: NAME, ${key}: NAME = 1 } = ${pick(cradle)};`,
    text`{ const kept = ${pick(cradle)}; note(kept.${key}) }`,
    text`note([1].map(() => ${pick(cradle)}.${key}));`,
    text`note([note.stub].map((deps) => deps.decoy), ${pick(cradle)}.${key});`,
  )
const keeper = (name) =>
  text`class { ${pick(name[0] === '#' ? `${name};` : '')} constructor(deps) { this.${pick(name)} = deps; ${readOf('deps')} }
    other(deps) { return deps.decoy }
    ${pick('', 'async ')}later() { ${readOf(`this.${name}`)} } }`

/** Consumers that keep the cradle whole, in the ways that hints follow. */
export const keepers = fc
  .oneof(
    keeper('deps'),
    keeper('#deps'),
    text`class extends (${keeper('deps')}) { later() { super.later(); ${readOf('this.deps')} } }`,
    text`class extends (${keeper('deps')}) { constructor(opts) { super(opts); ${readOf('opts')} } }`,
    text`class extends (class { constructor(name, { ${key} }) {} }) { constructor(opts) { super('x', opts) } }`,
    text`class extends (class { later() { ${readOf('this.all')} } }) { constructor(all) { super(); this.all = all } }`,
    text`class { constructor(deps) { this.deps = deps } later() { const { deps } = this; ${readOf('deps')} } }`,
    text`class { constructor() { ${readOf('arguments[0]')} } }`,
    text`function (opts) { ${readOf('opts')} return { later() { ${readOf('opts')} } } }`,
  )
  .map((source) => ({ kind: 'class', source: named(source) }))
