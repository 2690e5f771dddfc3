// What a consumer takes from its cradle, worked out from a full syntax tree.
import { parseExpressionAt } from 'acorn'

function treeOf(fn) {
  const options = { ecmaVersion: 'latest', checkPrivateFields: false }
  const source = /^make\b/.test(String(fn)) ? `function ${fn}` : String(fn)
  return parseExpressionAt(source, 0, options)
}

/** Every node that is evaluated, and whether an inner function has its own `arguments` there. */
function* nodesOf(node, inner = false) {
  if (Array.isArray(node)) for (const item of node) yield* nodesOf(item, inner)
  if (!node?.type) return
  yield { node, inner }
  const isInner = inner || /^Function/.test(node.type)
  for (const [name, child] of Object.entries(node)) {
    if (node.computed || (name !== 'key' && name !== 'property')) yield* nodesOf(child, isInner)
  }
}

/** The keys in order, or undefined if the cradle has a route that can't be followed. */
export function keysByParser(fn) {
  const tree = treeOf(fn)
  const isClass = tree.type === 'ClassExpression'
  const own = isClass ? tree.body.body.find(({ kind }) => kind === 'constructor')?.value : tree
  const inherited = () => keysByParser(Object.getPrototypeOf(fn))
  if (!own) return tree.superClass ? inherited() : []

  const [parameter] = own.params
  const list = parameter?.type === 'RestElement' ? parameter.argument : undefined
  const pattern = list ? undefined : (parameter?.left ?? parameter)
  if (pattern && pattern.type !== 'ObjectPattern') return undefined
  if (pattern?.properties.some(({ computed }) => computed)) return undefined
  const keys = pattern?.properties.map(({ key }) => key.name ?? key.value) ?? []

  const hasArguments = own.type !== 'ArrowFunctionExpression'
  const nodes = [...nodesOf([own.params, own.body])]
  const uses = nodes
    .filter(({ node }) => node.type === 'Identifier' && node !== list)
    .filter(
      ({ node, inner }) =>
        node.name === list?.name || (node.name === 'arguments' && hasArguments && !inner),
    )
  if (uses.length === 0) return [...new Set(keys)]
  const calls = nodes.filter(({ node, inner }) => !inner && node.callee?.type === 'Super')
  const given = calls[0]?.node.arguments[0]
  const forwarded = given?.argument ?? (given?.property?.value === 0 && given.object)
  const rest = uses.length === 1 && calls.length === 1 && forwarded === uses[0].node && inherited()
  return rest ? [...new Set([...keys, ...rest])] : undefined
}
