import { Module } from 'node:module'
import {
  type FindControllersOptions,
  getStateAndTarget,
  type IAwilixControllerBuilder,
  type IStateAndTarget,
  rollUpState,
} from 'awilix-router-core'
import { Router } from 'express'
import { type Loose, makeInvoker } from './invokers.js'
import libraries from './libraries.cjs'

export type ConstructorOrControllerBuilder =
  (new (...args: Loose[]) => Loose) | IAwilixControllerBuilder

/** A router for decorated classes, or the results of `createController`. */
export function controller(
  ControllerClass: ConstructorOrControllerBuilder | ConstructorOrControllerBuilder[],
): Router {
  return routerFor([ControllerClass].flat().flatMap((given) => controllerIn(given) ?? []))
}

/** A router for the controllers that the matching files export. */
export function loadControllers(pattern: string, opts?: FindControllersOptions): Router {
  // Not with `findControllers`, which is broken in that library's ES build.
  const files = libraries.fastGlob().sync(pattern, { ...opts, absolute: true })
  return routerFor(files.flatMap((file) => controllersIn(Module.createRequire(file)(file))))
}

function controllersIn(exported: unknown): IStateAndTarget[] {
  const whole = controllerIn(exported)
  if (whole) return [whole]
  return Object.values(Object(exported)).flatMap((value) => controllerIn(value) ?? [])
}

/** The library's two builds don't know each other's controllers, and an app may have both kinds. */
function controllerIn(value: unknown): IStateAndTarget | null {
  if (!value) return null
  return getStateAndTarget(value) ?? libraries.routerCore().getStateAndTarget(value)
}

function routerFor(controllers: IStateAndTarget[]): Router {
  const router = Router()
  for (const { state, target } of controllers) {
    const invoker = makeInvoker<Loose>(target as Loose)
    for (const [method, route] of rollUpState(state)) {
      const chain = [...route.beforeMiddleware, invoker(method as string), ...route.afterMiddleware]
      for (const verb of route.verbs) {
        router[verb === '*' ? 'all' : (verb.toLowerCase() as 'get')](route.paths, ...chain)
      }
    }
  }
  return router
}
