// Compiles against both, errors included.
import {
  type AwilixContainer,
  aliasTo,
  asClass,
  asFunction,
  asValue,
  type BuildResolver,
  type BuildResolverOptions,
  createBuildResolver,
  createContainer,
  type DisposableResolver,
  DisposalMode,
  type InferCradleFromContainer,
  type InferCradleFromResolvers,
  type InferResolverType,
  InjectionMode,
  Lifetime,
  type LifetimeType,
  listModules,
  type ModuleDescriptor,
  type NameAndRegistrationPair,
  RESOLVER,
  type Resolver,
} from 'awilix'
import type { NameFormatter } from 'awilix/lib/load-modules'
import { isClass } from 'awilix/lib/utils'
import { createController, makeInvoker } from 'awilix-express'
import { AwilixManager } from 'awilix-manager'

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false
const holds = <_ extends true>(): void => {}

// Both names are the app's to declare.
declare global {
  namespace Express {
    interface Request {
      scope: string[]
      container: AwilixContainer<Cradle>
    }
  }
}

declare module 'awilix' {
  interface ResolverOptions<T> {
    describe?: (value: T) => string
  }
}

export class Users {
  static [RESOLVER]: BuildResolverOptions<Users> = { lifetime: Lifetime.SCOPED }
  constructor(readonly deps: { port: number }) {}
  list(): string[] {
    return []
  }
}

export interface Cradle {
  users: Users
  port: number
}

export const resolvers = {
  users: asClass(Users)
    .scoped()
    .disposer((users) => users.list()),
  port: asValue(80),
}
export const inferred = createContainer()
  .register(resolvers)
  .register(
    'name',
    asFunction(() => 'x'),
  )
export const declared: AwilixContainer<Cradle> = createContainer<Cradle>({
  injectionMode: InjectionMode.CLASSIC,
})
export const pairs: NameAndRegistrationPair<Cradle> = { port: aliasTo<number>('other') }
export const full: BuildResolver<Users> & DisposableResolver<Users> = asClass(Users, {
  describe: (users) => users.list().join(),
  asyncInit: 'list',
  injector: (container) => ({ port: container.resolve<number>('port') }),
})
export const custom: Resolver<unknown> = createBuildResolver({ resolve: () => 1 }).singleton()
export const wrapping = createContainer().register({
  one: { resolve: (from) => from.resolve<number>('two') },
})
export const lifetime: LifetimeType | undefined = full.lifetime
export const files: ModuleDescriptor[] = listModules([['*.js', Lifetime.SCOPED]], { cwd: '.' })
export const manager = new AwilixManager({ diContainer: createContainer() })

holds<Same<InferResolverType<typeof resolvers.users>, Users>>()
holds<Same<InferCradleFromResolvers<typeof resolvers>, { users: Users; port: 80 }>>()
holds<Same<InferCradleFromContainer<typeof declared>, Cradle>>()
holds<Same<typeof inferred.cradle.name, string>>()

export async function uses(formatName: NameFormatter): Promise<unknown[]> {
  const { resolve } = declared.createScope<{ user: string }>()
  const same: typeof declared = declared.loadModules(['*.js'], { formatName })
  const later: Promise<typeof declared> = declared.loadModules(['*.js'], { esModules: true })
  await declared.dispose({ mode: DisposalMode.SERIAL })
  // @ts-expect-error: not in the cradle
  declared.cradle.user
  // @ts-expect-error: no such method
  makeInvoker(Users)('lost')
  // @ts-expect-error: no such method
  createController(Users).get('/', 'lost')
  // @ts-expect-error: no resolver
  declared.register({ port: 80 })
  const typed: [string, Users, Date, Users] = [
    resolve('user'),
    resolve('users'),
    resolve<Date>('any'),
    declared.build(Users),
  ]
  return [same, later, typed, isClass(Users), declared.cache.get('users')?.value]
}
