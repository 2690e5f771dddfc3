import * as express from '@scopewire/express'
import * as koa from '@scopewire/koa'
import { describe, expect, it } from 'vitest'

class Api {
  show() {}
}

describe.each(Object.entries({ express, koa }))('%s', (_name, adapter) => {
  it('tells what to use in place of controller(Class) and controller(builder)', () => {
    const builder = adapter.createController(Api).get('/', 'show')
    expect(() => adapter.controller(Api)).toThrow('makeClassInvoker()')
    expect(() => adapter.controller(builder)).toThrow('mountControllers()')
  })

  it('refuses options for an invoker', () => {
    for (const make of [adapter.makeInvoker, adapter.makeClassInvoker]) {
      expect(() => make(Api, { lifetime: 'SINGLETON' })).toThrow('takes no options')
    }
  })
})
