const { asValue, createContainer, listModules } = require('awilix')
const { attempt, printCases } = require('../transcript.cjs')

const cwd = 'modules'

/** Each registration's options, and what it gives. */
const contentsOf = (container) =>
  Object.entries(container.registrations).map(([name, resolver]) => [
    name,
    Object.entries(resolver)
      .filter(([, value]) => typeof value !== 'function')
      .sort(),
    attempt(() => container.createScope().resolve(name)),
  ])

const loaded = (globs, options) =>
  contentsOf(createContainer({ injectionMode: 'CLASSIC' }).loadModules(globs, { cwd, ...options }))
const settled = async (contents) =>
  Promise.all(contents.map(async ([name, options, value]) => [name, options, await value]))

printCases({
  list: () => listModules(['**/*.js', ['models/*', 'SCOPED'], ['esm/*'], 'none/*'], { cwd }),
  'list from the working folder': () => listModules('modules/services/!(several).js'),
  'a glob function': () => listModules('x', { glob: (pattern) => [`${pattern}/y.z.js`] }),
  defaults: () => settled(loaded(['**/*.js'])),
  'layers of options': () =>
    settled(
      loaded(
        [
          ['services/*.js', { lifetime: 'SCOPED', fromGlob: 1 }],
          ['models/*.js', { register: asValue }],
        ],
        {
          formatName: 'camelCase',
          resolverOptions: { lifetime: 'SINGLETON', fromGlob: 0, shared: 1 },
        },
      ),
    ),
  formatName() {
    const seen = []
    const formatName = (name, { value, ...rest }) => `${name}${seen.push([typeof value, rest])}`
    return [loaded([['services/several.js', 'SCOPED']], { formatName }), seen]
  },
  register() {
    const seen = []
    const register = (target, options) => asValue(seen.push([target.name, Object.keys(options)]))
    return [loaded(['services/several.js', 'models/*'], { resolverOptions: { register } }), seen]
  },
  'own require, on a scope'() {
    const scope = createContainer({ require: (path) => () => path }).createScope()
    return [scope.loadModules(['models/*'], { cwd }) === scope, contentsOf(scope)]
  },
})
