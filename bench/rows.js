// The benchmark's rows: who runs what, for how long, and the targets.
import { contenders, peers } from './contenders/index.js'

/**
 * @import { GraphName } from './app/load.js'
 * @import { Variant } from './contenders/index.js'
 *
 * @typedef {object} Case One line of a row's table, and one process.
 * @property {string} id
 * @property {string} contender
 * @property {GraphName} graph
 * @property {string} [note] Tells apart the cases of one contender.
 * @property {string} [mode] The one mode to run, where the best isn't wanted.
 * @property {Variant} [variant]
 * @property {string[]} [nodeFlags]
 * @property {number} [rounds] Fewer than its row's, for a slow row's side questions.
 *
 * @typedef {object} Plan In each round, every case gets `turns` turns of `turnMs`.
 * @property {number} rounds
 * @property {number} roundsPerProcess After these, new processes take over.
 * @property {number} warmUpMs
 * @property {number} [warmUpCount] In place of a time: the operations that each case does.
 * @property {number} turns
 * @property {number} turnMs
 *
 * @typedef {object} Target The cost of `of`, divided by the cost of `to` if there is one.
 * @property {string} text
 * @property {string | string[]} of Of several cases, the one that gives the lowest ratio.
 * @property {string} [to]
 * @property {number} [atLeast]
 * @property {number} [above]
 * @property {number} [atMost]
 * @property {boolean} [percent]
 *
 * @typedef {object} Row
 * @property {string} name
 * @property {string} title
 * @property {keyof typeof import('./workloads/index.js').workloads} workload
 * @property {'ns' | 'bytes'} unit
 * @property {Plan} plan
 * @property {Case[]} cases
 * @property {Target[]} targets
 */

/** A built clone of an earlier commit, for the rows that compare with one. */
const { BASELINE } = process.env

/** @type {GraphName} */
const web = ['web', 20]

/** @type {(ids: string[], graph: GraphName) => Case[]} */
const each = (ids, graph) => ids.map((id) => ({ id, contender: id, graph }))

/** @type {(id: string, note: string, graph: GraphName, variant?: Variant) => Case} */
const ours = (id, note, graph, variant) => ({ id, contender: 'scopewire', note, graph, variant })

/** @type {Plan} */
const loop = { rounds: 6, roundsPerProcess: 2, warmUpMs: 1000, turns: 6, turnMs: 30 }
/** @type {Plan} */
const startUp = { rounds: 5, roundsPerProcess: 5, warmUpMs: 400, turns: 1, turnMs: 100 }

const noPeerFaster = { text: 'speed against the best peer', of: peers, to: 'scopewire', atLeast: 1 }
const belowEveryPeer = {
  text: "best peer's bytes against ours",
  of: peers,
  to: 'scopewire',
  above: 1,
}
// Ten times the services: linear work takes about 10 times as long, and quadratic work 100.
const LINEAR = 20

/** Before Node 24, our adapter speeds Express itself up. This case shows what it costs all the same. */
const loosened = {
  id: 'loosened',
  contender: 'hand',
  note: 'req and res as hash tables',
  graph: web,
  variant: { loosened: true },
}

/** @type {(name: 'koa' | 'express', title: string) => Row} */
const http = (name, title) => ({
  name,
  title: `${title}: server CPU per request`,
  workload: name,
  unit: 'ns',
  // A round spans many full collections, each of which costs as much as a turn.
  plan: {
    rounds: 12,
    roundsPerProcess: 1,
    warmUpMs: 0,
    warmUpCount: 40_000,
    turns: 90,
    turnMs: 20,
  },
  cases: [
    ...each(['hand'], web),
    { id: 'control', contender: 'hand', note: 'a second copy', graph: web },
    ...(name === 'express' ? [{ ...loosened, rounds: 6 }] : []),
    ...each(['scopewire'], web),
    { ...ours('ambient', 'ambient', web, { ambient: true }), rounds: 3 },
    { ...ours('commit', 'commit hook', web, { commit: true }), rounds: 6 },
    { id: 'awilix', contender: 'awilix', note: `with awilix-${name}`, graph: web, rounds: 3 },
  ],
  targets: [
    { text: 'throughput against hand wiring', of: 'hand', to: 'scopewire', atLeast: 0.95 },
    ...(name === 'express'
      ? [{ text: 'the same, both with hash tables', of: 'loosened', to: 'scopewire' }]
      : []),
    { text: 'throughput left with `ambient`', of: 'scopewire', to: 'ambient' },
    {
      text: 'throughput left with a commit hook',
      of: 'scopewire',
      to: 'commit',
      atLeast: name === 'express' ? 0.9 : undefined,
    },
    { text: `awilix-${name}'s throughput against hand wiring`, of: 'hand', to: 'awilix' },
    {
      text: 'noise: hand wiring against itself',
      of: 'hand',
      to: 'control',
      atLeast: 0.98,
      atMost: 1.02,
    },
  ].map((target) => ({ ...target, percent: true })),
})

/** @type {(name: string, server: string, fsync: boolean) => Row} */
const postgres = (name, server, fsync) => ({
  name,
  title: `A transaction of two statements, 8 at a time, on a PostgreSQL ${server}`,
  workload: 'postgres',
  unit: 'ns',
  plan: {
    rounds: 24,
    roundsPerProcess: 4,
    warmUpMs: 0,
    warmUpCount: 30_000,
    turns: 24,
    turnMs: 50,
  },
  cases: [
    { id: 'hand', contender: 'hand', note: 'BEGIN and COMMIT', graph: web },
    { id: 'control', contender: 'hand', note: 'a second copy', graph: web },
    ours('scopewire', 'asTransaction, fromPg', web),
  ].map((item) => ({ ...item, variant: { fsync } })),
  targets: [
    { text: 'throughput against BEGIN and COMMIT', of: 'hand', to: 'scopewire', atLeast: 0.95 },
    { text: 'noise: hand-written code against itself', of: 'hand', to: 'control' },
  ].map((target) => ({ ...target, percent: true })),
})

/** @type {Variant[]} */
const loads = [
  { framework: 'express' },
  { framework: 'koa' },
  { framework: 'express', commonJs: true },
]

/** @type {(variant: Variant) => string} */
const loadName = ({ framework, commonJs }) => `${framework} by ${commonJs ? 'require' : 'import'}`

/** @type {(contender: string, variant: Variant) => string} */
const loadId = (contender, variant) => `${contender} ${loadName(variant)}`.replaceAll(' ', '-')

const injectionModes = ['proxy', 'classic']

/** @type {Row[]} */
export const rows = [
  {
    name: 'request',
    title: 'Request: open a scope, supply a user, build 8 services, dispose',
    workload: 'request',
    unit: 'ns',
    plan: loop,
    cases: [
      ...each(contenders, web),
      ours('by-key', 'registerValue(key, user)', web, { byKey: true }),
      {
        ...ours('general', 'generated code forbidden', web),
        nodeFlags: ['--disallow-code-generation-from-strings'],
      },
    ],
    targets: [
      { text: 'speed against InferDI', of: 'inferdi', to: 'scopewire', atLeast: 5 },
      { text: 'the same with `registerValue(key, user)`', of: 'inferdi', to: 'by-key' },
      { text: 'the same with generated code forbidden', of: 'inferdi', to: 'general', above: 1 },
      { text: 'speed against inversify', of: 'inversify', to: 'scopewire', atLeast: 3 },
      noPeerFaster,
      { text: 'speed against awilix', of: 'awilix', to: 'scopewire', atLeast: 25 },
      { text: 'time against hand wiring', of: 'scopewire', to: 'hand', atMost: 8 },
    ],
  },
  {
    name: 'drop-in',
    title: "Request, through awilix's API",
    workload: 'request',
    unit: 'ns',
    plan: loop,
    cases: injectionModes.flatMap((mode) =>
      ['drop-in', 'awilix'].map((contender) => ({
        id: `${contender}-${mode}`,
        contender,
        note: mode.toUpperCase(),
        graph: web,
        mode,
      })),
    ),
    targets: injectionModes.map((mode) => ({
      text: `speed against awilix, ${mode.toUpperCase()}`,
      of: `awilix-${mode}`,
      to: `drop-in-${mode}`,
      atLeast: 10,
    })),
  },
  {
    name: 'undeclared',
    title: 'Request, with the user not declared by asInput',
    workload: 'request',
    unit: 'ns',
    plan: loop,
    cases: [
      ours('scopewire', 'declared', web),
      ours('undeclared', 'undeclared', web, { undeclared: true }),
    ],
    targets: [
      { text: 'time against the declared form', of: 'undeclared', to: 'scopewire', atMost: 1.5 },
    ],
  },
  {
    name: 'unused',
    title: 'Request, with 3,000 more services registered and unused',
    workload: 'request',
    unit: 'ns',
    plan: loop,
    cases: [ours('scopewire', 'without them', web), ours('unused', 'with them', ['web', 20, 3000])],
    targets: [{ text: 'time against none unused', of: 'unused', to: 'scopewire', atMost: 1.3 }],
  },
  {
    name: 'routes',
    title: 'Request, over 200 routes',
    workload: 'request',
    unit: 'ns',
    // Ten times the classes take that much longer to compile.
    plan: { ...loop, roundsPerProcess: 6, warmUpMs: 4000 },
    cases: each(contenders, ['web', 200]),
    targets: [{ text: 'speed against InferDI', of: 'inferdi', to: 'scopewire', atLeast: 2 }],
  },
  {
    name: 'shared',
    title: 'Request, over 200 routes that share 100 services, some built by middleware',
    workload: 'request',
    unit: 'ns',
    plan: { ...loop, roundsPerProcess: 3, warmUpMs: 2000 },
    cases: each(['scopewire', 'inferdi'], ['shared', 200]).map((item) => ({
      ...item,
      variant: { middleware: ['service20', 'service5'] },
    })),
    targets: [{ text: 'speed against InferDI', of: 'inferdi', to: 'scopewire', atLeast: 4 }],
  },
  {
    name: 'async',
    title: 'Request, with an async provider and a commit hook',
    workload: 'async',
    unit: 'ns',
    plan: loop,
    cases: [
      ...each(['hand', 'scopewire'], web),
      ours('with-scope', 'withScope', web, { withScope: true }),
    ],
    targets: [{ text: 'time against hand-written code', of: 'scopewire', to: 'hand', atMost: 3 }],
  },
  {
    name: 'singleton',
    title: 'Cached singleton',
    workload: 'resolve',
    unit: 'ns',
    plan: { rounds: 6, roundsPerProcess: 2, warmUpMs: 80, turns: 5, turnMs: 15 },
    cases: each(contenders, ['singletons', 20]),
    targets: [noPeerFaster],
  },
  {
    name: 'transient',
    title: 'Transient chain, 10 deep',
    workload: 'resolve',
    unit: 'ns',
    plan: { ...loop, roundsPerProcess: 3, warmUpMs: 800, turnMs: 20 },
    cases: each(contenders, ['chains', 20, 10]),
    targets: [noPeerFaster],
  },
  {
    name: 'register',
    title: 'Register 1,000 services and resolve one',
    workload: 'register',
    unit: 'ns',
    plan: startUp,
    cases: [
      ...each(['scopewire', ...peers], ['sparse', 1000]),
      ours('large', '10,000 services', ['sparse', 10_000]),
    ],
    targets: [
      { text: 'speed against awilix', of: 'awilix', to: 'scopewire', atLeast: 5 },
      { text: 'time for 10,000 against 1,000', of: 'large', to: 'scopewire', atMost: LINEAR },
    ],
  },
  {
    name: 'first',
    title: 'From an empty container to the first reply, 1,000 services, in a new process',
    workload: 'firstReply',
    unit: 'ns',
    plan: { rounds: 15, roundsPerProcess: 15, warmUpMs: 0, turns: 1, turnMs: 0 },
    cases: [
      ...each(['scopewire'], ['web', 143]),
      ...(BASELINE ? [ours('baseline', 'the baseline', ['web', 143], { clone: BASELINE })] : []),
    ],
    targets: BASELINE
      ? [{ text: 'time against the baseline', of: 'scopewire', to: 'baseline', atMost: 1 }]
      : [],
  },
  {
    name: 'validate',
    title: 'validate(), reading every constructor',
    workload: 'validate',
    unit: 'ns',
    plan: { ...startUp, warmUpMs: 800 },
    cases: [
      ours('sparse', '1,000 services', ['sparse', 1000]),
      ours('sparse-large', '10,000 services', ['sparse', 10_000]),
      ours('dense', '1,000 in dense diamonds', ['dense', 1000]),
      ours('dense-large', '10,000 in dense diamonds', ['dense', 10_000]),
    ],
    targets: [
      { text: 'time for 10,000 against 1,000', of: 'sparse-large', to: 'sparse', atMost: LINEAR },
      { text: 'the same in dense diamonds', of: 'dense-large', to: 'dense', atMost: LINEAR },
    ],
  },
  {
    name: 'allocated',
    title: 'Bytes allocated per request',
    workload: 'allocated',
    unit: 'bytes',
    plan: { rounds: 3, roundsPerProcess: 3, warmUpMs: 800, turns: 1, turnMs: 40 },
    cases: each(contenders, web),
    targets: [belowEveryPeer, { text: 'bytes', of: 'scopewire', atMost: 800 }],
  },
  {
    name: 'held',
    title: 'Bytes held per open scope',
    workload: 'held',
    unit: 'bytes',
    plan: { rounds: 3, roundsPerProcess: 3, warmUpMs: 100, turns: 1, turnMs: 60 },
    cases: each(contenders, web),
    targets: [belowEveryPeer],
  },
  http('koa', 'Koa'),
  http('express', 'Express'),
  postgres('postgres', 'with default settings', true),
  postgres('no-fsync', 'that never waits for the disk', false),
  {
    name: 'import',
    title: 'Importing the container and an adapter, in a new process',
    workload: 'import',
    unit: 'ns',
    plan: { rounds: 7, roundsPerProcess: 7, warmUpMs: 0, turns: 1, turnMs: 0 },
    cases: loads.flatMap((variant) =>
      ['scopewire', 'awilix'].map((contender) => ({
        id: loadId(contender, variant),
        contender,
        note: loadName(variant),
        graph: web,
        variant,
      })),
    ),
    targets: loads.map((variant) => ({
      text: `speed against awilix, ${loadName(variant)}`,
      of: loadId('awilix', variant),
      to: loadId('scopewire', variant),
      above: 1,
    })),
  },
  {
    name: 'size',
    title: "Core's main entry, minified and gzipped",
    workload: 'size',
    unit: 'bytes',
    plan: { rounds: 1, roundsPerProcess: Infinity, warmUpMs: 0, turns: 1, turnMs: 0 },
    cases: each(['scopewire'], web),
    targets: [{ text: 'size', of: 'scopewire', atMost: 20_000 }],
  },
]
