import type { Constructor, Factory } from './basics.js'

/** What a class, a factory or a resolver builds. */
export type InstanceOf<Target> =
  Target extends Constructor<infer Instance>
    ? Instance
    : Target extends Factory<infer Instance>
      ? Instance
      : Target extends { resolve(container: never): infer Instance }
        ? Instance
        : never
