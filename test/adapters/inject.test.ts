import { asAsync, asValue, createContainer } from '@scopewire/core'
import { describe, expect, test } from 'vitest'
import { frameworks } from './frameworks.js'
import { appOn } from './support/app.js'
import { latch } from './support/timing.js'

describe.each(frameworks)('$name', (framework) => {
  const { inject, controller, makeInvoker } = framework.adapter

  test('builds the middleware for each request', async () => {
    const site = appOn(framework, createContainer(), { inputs: ({ url }) => ({ url }) })
    const echo = inject(({ url }) => site.plain(({ reply }) => reply(url)))
    site.router.get('/:any', echo)
    expect((await site.fetch('/a')).text).toBe('/a')
    expect((await site.fetch('/b')).text).toBe('/b')
  })

  test('needs a factory that returns a function', async () => {
    expect(() => inject('audit')).toThrow(/string/)
    const site = appOn(framework, createContainer())
    site.router.get(
      '/',
      inject(() => {}),
    )
    expect((await site.fetch()).text).toMatch(/inject.*expects a function, but got undefined/)
  })

  describe.each([
    [
      'inject',
      (use) =>
        inject(
          ({ a, b }) =>
            () =>
              use(a + b),
        ),
    ],
    ['an invoker', (use) => makeInvoker(({ a, b }) => ({ run: () => use(a + b) }))('run')],
    ['controller', (use) => controller(({ a, b }) => use(a + b))],
  ])('%s', (_name, handlerFor) => {
    async function order(container) {
      const log = []
      const site = appOn(framework, container)
      const handler = handlerFor((sum) => {
        log.push(sum)
        throw new Error('enough')
      })
      site.router.get('/', (...args) => {
        queueMicrotask(() => log.push('next tick'))
        return handler(...args)
      })
      await site.fetch()
      return log
    }

    test('runs in the same tick when nothing is pending', async () => {
      const container = createContainer().register({
        a: asValue(1),
        b: asAsync(async () => 2).singleton(),
      })
      await container.start()
      expect(await order(container)).toEqual([3, 'next tick'])
    })

    test('awaits async dependencies, side by side', async () => {
      const [first, second] = [latch(), latch()]
      const meet = (mine, other, value) => () => {
        mine.open()
        return other.then(() => value)
      }
      const container = createContainer().register({
        a: asAsync(meet(first, second, 1)).scoped(),
        b: asAsync(meet(second, first, 2)),
      })
      expect(await order(container)).toEqual(['next tick', 3])
    })
  })
})
