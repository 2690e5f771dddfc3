import { readingsOf, type Setting } from './setting.js'
import { findKey, type Shape } from './shape.js'
import { isTree, type Path, type Tree, valueAt } from './tree.js'

/** The defaults, or a file. */
export interface Layer {
  source: string
  values: Tree
}

/** Text in a file that may mean a number or boolean: `"8080"` from a template, or YAML's `yes`. */
export function readFileText({ source, values }: Layer, merged: Tree, root: Shape): Setting[] {
  function settingsIn(value: unknown, path: Path): Setting[] {
    if (valueAt(merged, path) === undefined) return []
    if (isTree(value))
      return Object.keys(value).flatMap((key) => settingsIn(value[key], [...path, key]))
    if (typeof value !== 'string' || value !== valueAt(merged, path)) return []
    const shape = findKey(root, path)?.shape
    const readings = shape
      ? readingsOf([value], shape).filter((reading) => !Array.isArray(reading))
      : []
    return readings.length > 1 ? [{ path, source, readings }] : []
  }
  return settingsIn(values, [])
}
