import { OPAQUE, type Shape, shapeOfItem, shapeOfKey } from '../shape/shape.js'
import { isTree, type Path, type Tree, valueAt } from '../tree.js'
import { coercionFault, type Setting, scalarMeaning } from './setting.js'

/** The defaults, or a file. */
export interface Layer {
  source: string
  values: Tree
}

/** A file's text may mean a number or boolean: `"8080"` from a template, or YAML's `yes`. */
export function readFileText(files: readonly Layer[], merged: Tree, root: Shape): Setting[] {
  const settings: Setting[] = []
  function visit(value: unknown, shape: Shape, path: Path, listSource?: string): void {
    const source =
      listSource ?? files.findLast(({ values }) => valueAt(values, path) !== undefined)?.source
    if (source === undefined) return
    if (typeof value === 'string') {
      settings.push({ path, source, text: value, ...scalarMeaning(value, shape) })
    } else if (value === null) {
      const refusal = coercionFault(value, shape)
      if (refusal) settings.push({ path, source, readings: [value], refusal })
    } else if (Array.isArray(value)) {
      for (const [index, item] of value.entries()) {
        visit(item, shapeOfItem(shape, index), [...path, String(index)], source)
      }
    } else if (isTree(value)) {
      for (const [key, item] of Object.entries(value)) {
        visit(item, shapeOfKey(shape, key) ?? OPAQUE, [...path, key], listSource)
      }
    }
  }
  visit(merged, root, [])
  return settings
}
