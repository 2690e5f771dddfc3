const { diContainerClassic, fastifyAwilixPlugin } = require('@fastify/awilix')
const { asClass, asFunction, asValue, createContainer } = require('awilix')
const { AwilixManager, asMockClass } = require('awilix-manager')
const fastify = require('fastify')
const configure = require('../container.cjs')
const { printCases } = require('../transcript.cjs')

const workerFor = (log, name) =>
  class Worker {
    constructor() {
      log.push(`built ${name}`)
    }
    async start(cradle) {
      log.push(`started ${name} among ${Object.keys(cradle)}`)
    }
    async stop() {
      log.push(`stopped ${name}`)
    }
  }

const managed = { lifetime: 'SINGLETON', asyncInit: 'start', asyncDispose: 'stop' }

printCases({
  async 'awilix-manager'() {
    const log = []
    const diContainer = createContainer({ strict: true }).register({
      second: asClass(workerFor(log, 'second'), { ...managed, asyncInitPriority: 2, tags: ['a'] }),
      first: asClass(workerFor(log, 'first'), { ...managed, asyncInitPriority: 1, tags: ['a'] }),
      off: asClass(workerFor(log, 'off'), { ...managed, enabled: false }),
      eager: asMockClass(workerFor(log, 'eager'), { eagerInject: true }).singleton(),
    })
    const manager = new AwilixManager({
      diContainer,
      asyncInit: true,
      asyncDispose: true,
      eagerInject: true,
    })
    await manager.executeInit()
    log.push(Object.keys(manager.getWithTags(['a'])))
    await manager.executeDispose()
    await diContainer.dispose()
    return log
  },
  async '@fastify/awilix'() {
    const log = []
    const closing = (name) =>
      asFunction(() => name).disposer((value) => log.push(`closed ${value}`))
    configure(diContainerClassic).register({
      worker: asClass(workerFor(log, 'worker'), managed),
      pool: closing('pool').singleton(),
      connection: closing('connection').scoped(),
    })
    const options = { injectionMode: 'CLASSIC', asyncInit: true, asyncDispose: true }
    const app = fastify().register(fastifyAwilixPlugin, options)
    app.addHook('preHandler', async ({ diScope, headers }) => {
      diScope.register({ currentUser: asValue(headers['x-user']) })
    })
    app.post('/', async ({ diScope }) => {
      const { todoService, pool, connection } = diScope.cradle
      return [todoService.add(), todoService.list(), pool, connection]
    })
    for (const user of ['ada', 'bob', 'ada']) {
      log.push((await app.inject({ method: 'POST', url: '/', headers: { 'x-user': user } })).body)
    }
    await app.close()
    return log
  },
})
