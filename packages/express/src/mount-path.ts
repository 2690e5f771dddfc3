// Express keeps only a RegExp of the path that `use` was given. This turns it back, for messages.
import { types } from 'node:util'
import { closureOf } from '@scopewire/core/adapter'

interface Pattern {
  readonly regexp?: RegExp
  readonly keys?: readonly { name: string | number }[]
}

/** Express 4 has the pattern on the layer, and Express 5 inside a function. */
export interface MountedLayer extends Pattern {
  readonly slash?: boolean
  readonly matchers?: readonly unknown[]
}

/** What each version puts around the path. */
const FRAME = /^\^\(\?:(.*)\)\(\?:\\\/\$\)\?\(\?=\\\/\|\$\)$|^\^(.*?)\\\/\?\(\?=\\\/\|\$\)/
const PARAM = /\(\?:\\\/\(\[\^\\?\/\]\+\?\)\)|\\\/\(\[\^\\\/\]\+\)/g

export function mountPathOf(layer: MountedLayer): string {
  if (layer.slash) return '/'
  const { regexp, keys = [] } = layer.matchers ? patternIn(layer.matchers[0]) : layer
  if (!regexp) return '...'
  const [, newer, older] = FRAME.exec(regexp.source) ?? []
  let index = 0
  const path = (newer ?? older)?.replace(PARAM, () => `/:${keys[index++]?.name}`)
  return path?.replace(/\\(.)/g, '$1') ?? `(${regexp.source})`
}

function patternIn(matcher: unknown): Pattern {
  const values = closureOf(matcher)
    .slice(0, 2)
    .flatMap((variables) => Object.values(variables))
  return {
    regexp: values.find((value): value is RegExp => types.isRegExp(value)),
    keys: values.find((value) => Array.isArray(value) && value[0]?.name) as Pattern['keys'],
  }
}
