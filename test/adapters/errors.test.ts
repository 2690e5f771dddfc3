import { asAsync, asFunction, createContainer } from '@scopewire/core'
import { describe, expect, test, vi } from 'vitest'
import { expresses, frameworks, koas } from './frameworks.js'
import { appOn, failing } from './support/app.js'
import { turns } from './support/timing.js'

const throwing = (value) => () => {
  throw value
}

describe.each(frameworks)('$name', (framework) => {
  const { inject, controller, makeInvoker } = framework.adapter

  /** Each puts `fail` somewhere ahead of `guarded`. */
  const places = {
    controller: (fail) => controller(() => fail()),
    inject: (fail) => inject(() => fail),
    invoker: (fail) => makeInvoker(() => ({ fail }))('fail'),
    dependency: () => controller(({ dependency }) => dependency),
    'param callback': (fail, { router, plain }) => {
      router.param('id', makeInvoker(() => ({ fail })).param('fail'))
      return plain(({ next }) => next())
    },
  }

  describe.each(Object.entries(places))('from a %s', (_name, place) => {
    async function handledWhen(thrown) {
      const handled = []
      for (const [fail, as] of [
        [throwing(thrown), asFunction],
        [failing(thrown), asAsync],
      ]) {
        const site = appOn(framework, createContainer().register({ dependency: as(fail) }))
        const guarded = vi.fn()
        site.router.get('/:id', place(fail, site), guarded).get('/:other', guarded)
        expect((await site.fetch('/1')).status).toBe(thrown?.status ?? 500)
        await turns()
        expect(guarded).not.toHaveBeenCalled()
        expect(site.reported).toEqual([])
        handled.push(...site.handled)
      }
      return handled
    }

    test('an error arrives once, as the same object', async () => {
      const error = Object.assign(new Error('boom'), { status: 409 })
      expect((await handledWhen(error)).map((seen) => seen === error)).toEqual([true, true])
    })

    test('a value that means "carry on" is wrapped', async () => {
      for (const cause of [undefined, null, false, 0, '', 'route', 'router']) {
        const wrapped = { code: 'NOT_AN_ERROR', cause }
        expect(await handledWhen(cause)).toMatchObject([wrapped, wrapped])
      }
    })

    test('a missing scopePerRequest is named', async () => {
      const site = appOn(framework, undefined)
      site.router.get(
        '/:id',
        place(() => {}, site),
      )
      expect((await site.fetch('/1')).text).toMatch(/Mount scopePerRequest/)
    })
  })

  test('a missing key gives its path', async () => {
    const container = createContainer().register({ repo: asFunction(({ db }) => db) })
    const site = appOn(framework, container)
    site.router.get(
      '/',
      controller(({ repo }) => repo),
    )
    expect((await site.fetch()).text).toContain('repo -> db')
  })
})

describe.each(expresses)('$name', (framework) => {
  const [first, second] = [new Error('first'), new Error('second')]

  test.each([
    [first, []],
    [second, [second]],
  ])('next(error) and a rejection with %s reach the handlers once', async (thrown, reported) => {
    const site = appOn(framework, createContainer())
    const both = async ({ next }) => {
      next(first)
      throw thrown
    }
    site.router.get('/', site.tracked(both))
    await site.fetch()
    expect(site).toMatchObject({ handled: [first], reported })
  })

  test("next('route') still skips ahead", async () => {
    const site = appOn(framework, createContainer())
    site.router.get(
      '/',
      site.tracked(({ next }) => next('route')),
      site.controller(() => 1),
    )
    site.router.get(
      '/',
      site.controller(() => 2),
    )
    expect((await site.fetch()).text).toBe('2')
  })
})

describe.each(koas)('$name', (framework) => {
  test('a plain guard that rejects with undefined gives 500', async () => {
    const site = appOn(framework, createContainer())
    site.router.get('/', failing(undefined))
    expect((await site.fetch()).status).toBe(500)
  })
})
