// Writes a graph out as a module. Classes made by a shared function would share their inline
// caches, which no real app's do, so each one gets source text of its own.

/**
 * @import { Graph, Node } from './graphs.js'
 * @typedef {'cradle' | 'positional'} Style How constructors take their dependencies.
 */

/** @param {string} key */
const className = (key) => key[0].toUpperCase() + key.slice(1)

/** @type {Record<NonNullable<Node['role']>, (key: string, style: Style) => string>} */
const methods = {
  pool: (_key, style) => `
  async begin() { return new Tx(${style === 'cradle' ? '{ pool: this }' : 'this'}) }`,
  tx: () => `
  async commit() { if (!this.closed) ledger.committed++ }
  async release() { this.dispose() }
  dispose() { this.closed++; ledger.closed++ }`,
  handler: (key) => {
    const reply = `{ route: '${key}', user: this.${key.replace('handler', 'audit')}.currentUser.id }`
    return `
  koa(ctx) { ctx.body = ${reply} }
  express(_req, res) { res.json(${reply}) }`
  },
}

/** @type {(node: Node, style: Style) => string} */
function classSource({ key, needs, role }, style) {
  const list = needs.join(', ')
  const body = needs.map((need) => `this.${need} = ${need}`)
  if (role === 'tx') body.push('this.closed = 0', 'ledger.opened++')
  const parameters = style === 'cradle' && list ? `{ ${list} }` : list
  return `class ${className(key)} {
  constructor(${parameters}) { ${body.join('; ')} }${role ? methods[role](key, style) : ''}
}`
}

/** @type {(node: Node, style: Style) => string} */
function serviceSource({ key, lifetime, needs }, style) {
  const Class = className(key)
  const lookups = needs.map((need) => `c.get('${need}')`).join(', ')
  const factory = style === 'positional' ? `, factory: (c) => new ${Class}(${lookups})` : ''
  return `{ key: '${key}', Class: ${Class}, lifetime: '${lifetime}', needs: ${JSON.stringify(needs)}${factory} }`
}

/**
 * An entry, with the function that a person would write to build it without a container.
 * @type {(key: string, nodes: Map<string, Node>, style: Style) => string}
 */
function entrySource(key, nodes, style) {
  /** @type {Set<Node>} */
  const built = new Set()
  /** @type {(key: string) => string} */
  const reference = (name) =>
    nodes.get(name)?.lifetime === 'singleton' ? `singletons.${name}` : name
  /** @param {string} name */
  const visit = (name) => {
    const node = nodes.get(name)
    if (!node || node.lifetime === 'singleton' || built.has(node)) return
    node.needs.forEach(visit)
    built.add(node)
  }
  visit(key)

  const lines = [...built]
    .filter(({ role }) => role !== 'tx')
    .map((n) => `const ${n.key} = new ${className(n.key)}(${n.needs.map(reference).join(', ')})`)
  const wire = `wire(singletons, currentUser, tx) {
    ${[...lines, `return ${reference(key)}`].join('\n    ')}
  }`
  const builds = JSON.stringify([...built].map((node) => node.key))
  return `{ key: '${key}', Class: ${className(key)}, builds: ${builds}, ${style === 'positional' ? wire : ''} }`
}

/** @type {(graph: Graph, style: Style) => string} */
export function moduleSource({ nodes, entries }, style) {
  const byKey = new Map(nodes.map((node) => [node.key, node]))
  return `export const ledger = { opened: 0, committed: 0, closed: 0 }

${nodes.map((node) => classSource(node, style)).join('\n')}

export const services = [
  ${nodes.map((node) => serviceSource(node, style)).join(',\n  ')}
]

export const entries = [
  ${entries.map((key) => entrySource(key, byKey, style)).join(',\n  ')}
]
`
}
