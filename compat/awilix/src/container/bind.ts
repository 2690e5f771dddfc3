// awilix's methods work apart from their container: `const { resolve } = scope`. Binding them all
// would cost each request more than its services do, so a scope binds each when it is first read.
type Method = (...args: never[]) => unknown

const METHODS = [
  'register',
  'resolve',
  'dispose',
  'createScope',
  'build',
  'hasRegistration',
  'getRegistration',
  'loadModules',
  'inspect',
] as const

type Methods = Record<(typeof METHODS)[number], Method>
type Holder = Record<'boundRegister' | 'boundResolve' | 'boundDispose', unknown>

function own<T>(container: object, name: string, value: T): T {
  const plain = { value, writable: true, enumerable: true, configurable: true }
  Object.defineProperty(container, name, plain)
  return value
}

export function bindLazily(prototype: Methods & Holder): void {
  const { register, resolve, dispose } = prototype
  // Every request calls these three, so they go to fields, which keeps all scopes of one shape.
  const getters: Partial<Record<keyof Methods, (this: Holder) => unknown>> = {
    register() {
      this.boundRegister ??= register.bind(this)
      return this.boundRegister
    },
    resolve() {
      this.boundResolve ??= resolve.bind(this)
      return this.boundResolve
    },
    dispose() {
      this.boundDispose ??= dispose.bind(this)
      return this.boundDispose
    },
  }
  for (const name of METHODS) {
    const method = prototype[name]
    function bindForGood(this: object): Method {
      return this === prototype ? method : own(this, name, method.bind(this))
    }
    Object.defineProperty(prototype, name, {
      get: getters[name] ?? bindForGood,
      set(this: object, replacement: unknown) {
        own(this, name, replacement)
      },
      configurable: true,
    })
  }
}

/** A root's are plain properties, as spies and `{ ...container }` expect. */
export function bindNow<Root extends Methods>(root: Root): Root {
  for (const name of METHODS) own(root, name, root[name])
  return root
}
