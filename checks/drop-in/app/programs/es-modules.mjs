import { createContainer } from 'awilix'
import * as browser from 'awilix/browser'
import { controller, createController, scopePerRequest } from 'awilix-express'
import awilixKoa, { GET, makeInvoker } from 'awilix-koa'
import express from 'express'
import { answersOf, attempt, printCases } from '../transcript.cjs'

await printCases({
  async esModules() {
    const container = createContainer()
    const loading = container.loadModules(['modules/esm/*', 'modules/models/*'], {
      esModules: true,
    })
    return [(await loading) === container, { ...container.createScope().cradle }]
  },
  browser: () => [
    Object.keys(browser),
    browser.createContainer().register({ a: browser.asValue(1) }).cradle.a,
    typeof attempt(() => browser.createContainer().loadModules(['*.js'])),
  ],
  koa: () => [awilixKoa.makeInvoker === makeInvoker, awilixKoa.GET === GET],
  express() {
    const api = createController(() => ({ hello: (_req, res) => res.send('hello') }))
    const app = express().use(scopePerRequest(createContainer()), controller(api.get('/', 'hello')))
    return answersOf(app, ['GET /'])
  },
})
