// A schema that doesn't list its keys shows them by what it reads.
import { plainName } from './names.js'
import type { ConfigSchema } from './options.js'
import { PathMap } from './path-map.js'
import { runSchema } from './run-schema.js'
import type { Setting } from './text/setting.js'
import { isTree, type Path, setAt, type Tree, valueAt } from './tree.js'

/** The keys that the schema reads in place of these settings': `baseURL` for `baseUrl`. */
export function findSpellings(schema: ConfigSchema, input: Tree, settings: Setting[]): Tree {
  const spellings: Tree = {}
  const unlisted = PathMap.of(settings)
  function watch(tree: Tree, path: Path, spelled: Path): Tree {
    const ours = Object.keys(tree).filter((key) => unlisted.overlapping([...path, key]))
    const byName = new Map(ours.map((key) => [plainName(key), key]))
    const keyFor = (asked: string | symbol): string | undefined => {
      if (typeof asked === 'symbol') return undefined
      const key = byName.get(plainName(asked))
      if (key === undefined || key === asked) return key
      if (asked in tree) return undefined
      if (valueAt(spellings, [...spelled, asked]) === undefined)
        setAt(spellings, [...spelled, asked], {})
      return key
    }
    return new Proxy(tree, {
      has: (_tree, asked) => (keyFor(asked) ?? asked) in tree,
      getOwnPropertyDescriptor: (_tree, asked) =>
        Reflect.getOwnPropertyDescriptor(tree, keyFor(asked) ?? asked),
      get(_tree, asked) {
        const key = keyFor(asked)
        const value: unknown = Reflect.get(tree, key ?? asked)
        if (key === undefined || !isTree(value)) return value
        return watch(value, [...path, key], [...spelled, String(asked)])
      },
    })
  }
  if (settings.length > 0) runSchema(schema, watch(input, [], []))
  return spellings
}

/** A mistyped key shows by never being read. */
export function findUnread(schema: ConfigSchema, input: Tree, settings: Setting[]): Setting[] {
  const unread = new Set(settings)
  for (const setting of settings) {
    const { path } = setting
    const value = valueAt(input, path)
    Object.defineProperty(Object(valueAt(input, path.slice(0, -1))), path.at(-1) ?? '', {
      get() {
        unread.delete(setting)
        return value
      },
    })
  }
  if (settings.length > 0) runSchema(schema, input)
  return [...unread]
}
