// Generates the same app for either container: only the imports and Scopewire's checks differ.

const SERVICES_PER_MODULE = 20
const HANDLERS = 200

const libraries = {
  awilix: { from: 'awilix', adapter: 'awilix-express', type: 'AwilixContainer', finish: '' },
  scopewire: {
    from: '@scopewire/core',
    adapter: '@scopewire/express',
    type: 'Container',
    finish: 'await container.start()',
  },
}

const range = (length, from = 0) => Array.from({ length }, (_, index) => from + index)

/** The first third are singletons and the rest scoped, with every tenth service transient. */
const lifetimeOf = (id, total) =>
  id % 10 === 9 ? 'transient' : id < total / 3 ? 'singleton' : 'scoped'

/** Up to three earlier services, near and far, so that most modules depend on others. */
const dependenciesOf = (id) =>
  id === 0 ? [] : [...new Set([id - 1, Math.floor(id / 2), ((id * 7919) % 997) % id])]

const moduleOf = (id) => Math.floor(id / SERVICES_PER_MODULE)

function serviceSource(id) {
  const members = dependenciesOf(id).map((other) => `service${other}: Service${other}`)
  const names = dependenciesOf(id).map((other) => `service${other}`)
  const calls = dependenciesOf(id).map((other) => `service${other}.run${other}()`)
  return `export class Service${id} {
  private readonly total: number
  constructor({ ${names.join(', ')} }: { ${members.join('; ')} }) {
    this.total = ${[id, ...calls].join(' + ')}
  }
  run${id}(): number {
    return this.total
  }
}`
}

function importsOf(ids, keyword) {
  return [...new Set(ids.map(moduleOf))].map((module) => {
    const names = ids.filter((id) => moduleOf(id) === module).map((id) => `Service${id}`)
    return `${keyword} { ${names.join(', ')} } from './services${module}.js'`
  })
}

function servicesFile(module) {
  const ids = range(SERVICES_PER_MODULE, module * SERVICES_PER_MODULE)
  const foreign = [...new Set(ids.flatMap(dependenciesOf))].filter((id) => moduleOf(id) !== module)
  return [...importsOf(foreign, 'import type'), ...ids.map(serviceSource)].join('\n')
}

const mapOf = (ids, total) =>
  `{\n${ids.map((id) => `  service${id}: asClass(Service${id}).${lifetimeOf(id, total)}(),`).join('\n')}\n}`

function handlerSource(id, needs) {
  const members = needs.map((other) => `service${other}: Service${other}`)
  return `class Api${id} {
  constructor(private readonly deps: { ${members.join('; ')} }) {}
  show(_req: Request, res: Response) {
    res.json(${needs.map((other) => `this.deps.service${other}.run${other}()`).join(' + ')})
  }
}
router.get('/${id}', makeClassInvoker(Api${id})('show'))`
}

const CHECK_HANDLERS = `import type { container } from './main.js'
declare module '@scopewire/core' {
  interface Register { container: typeof container; checkHandlers: true }
}
// @ts-expect-error The check is on.
makeClassInvoker(class { constructor(_: { absent: number }) {} })`

function routesFile(library, total) {
  const needs = range(HANDLERS).map((id) => dependenciesOf(((id + 1) * total) / HANDLERS - 1))
  return [
    `import { makeClassInvoker } from '${libraries[library].adapter}'`,
    "import { type Request, type Response, Router } from 'express'",
    ...importsOf([...new Set(needs.flat())], 'import type'),
    library === 'scopewire' ? CHECK_HANDLERS : '',
    'const router = Router()',
    ...needs.map((list, id) => handlerSource(id, list)),
  ].join('\n')
}

/**
 * Gives file names and their sources. The shape is how the registrations reach the container:
 * `modules` (functions, given to `use` where there is one), `maps` (one `register` call for each
 * module's map), or `chain` (one call for every five services). `handlers` is `modules` with routes.
 */
export function generateApp(library, shape, total = 1000) {
  const { from, type, finish } = libraries[library]
  const modules = range(total / SERVICES_PER_MODULE)
  const files = {}
  for (const module of modules) files[`services${module}.ts`] = servicesFile(module)

  const main = [`import { asClass, createContainer } from '${from}'`]
  let calls
  if (shape === 'chain') {
    main.push(...importsOf(range(total), 'import'))
    calls = range(total / 5).map((call) => `.register(${mapOf(range(5, call * 5), total)})`)
  } else {
    const usesFunctions = shape !== 'maps' && library === 'scopewire'
    for (const module of modules) {
      const ids = range(SERVICES_PER_MODULE, module * SERVICES_PER_MODULE)
      const map = mapOf(ids, total)
      files[`module${module}.ts`] = [
        `import { asClass, type ${type} } from '${from}'`,
        ...importsOf(ids, 'import'),
        `export default ${usesFunctions ? `(container: ${type}) => container.register(${map})` : map}`,
      ].join('\n')
      main.push(`import module${module} from './module${module}.js'`)
    }
    calls = modules.map((module) => `.${usesFunctions ? 'use' : 'register'}(module${module})`)
  }

  const reads = modules.map((module) => {
    const id = module * SERVICES_PER_MODULE
    return `scope.cradle.service${id}.run${id}()`
  })
  files['main.ts'] = [
    ...main,
    `export const container = createContainer()\n${calls.join('\n')}`,
    finish,
    'const scope = container.createScope()',
    ...reads,
    '// @ts-expect-error The types have not decayed to `any`.',
    'scope.cradle.service0.absent()',
  ].join('\n')
  if (shape === 'handlers') files['routes.ts'] = routesFile(library, total)
  files['tsconfig.json'] = JSON.stringify({
    compilerOptions: {
      target: 'ES2022',
      lib: ['ES2023'],
      module: 'NodeNext',
      types: ['node'],
      strict: true,
      skipLibCheck: true,
      noEmit: true,
    },
  })
  return files
}
