import type { Path } from './tree.js'

/** Items by path, so that finding those at, above or below one doesn't read them all. */
export class PathMap<Item> {
  private items: Item[] | undefined
  private children: Map<string, PathMap<Item>> | undefined

  static of<Item extends { path: Path }>(items: Iterable<Item>): PathMap<Item> {
    const map = new PathMap<Item>()
    for (const item of items) map.add(item.path, item)
    return map
  }

  add(path: Path, item: Item): void {
    let node: PathMap<Item> = this
    for (const key of path) {
      node.children ??= new Map()
      const child = node.children.get(key) ?? new PathMap<Item>()
      node.children.set(key, child)
      node = child
    }
    if (node.items) node.items.push(item)
    else node.items = [item]
  }

  at(path: Path): readonly Item[] {
    return this.find(path)?.items ?? []
  }

  /** The first item at `path` or on the way to it. */
  above(path: Path): Item | undefined {
    let node: PathMap<Item> | undefined = this
    for (let depth = 0; node && !node.items && depth < path.length; depth++) {
      node = node.children?.get(path[depth] as string)
    }
    return node?.items?.[0]
  }

  /** The items at `path` and under it. */
  *below(path: Path): Generator<Item, undefined> {
    const node = this.find(path)
    if (!node) return
    yield* node.items ?? []
    for (const child of node.children?.values() ?? []) yield* child.below([])
  }

  /** An item above, at or below `path`. */
  overlapping(path: Path): Item | undefined {
    return this.above(path) ?? this.below(path).next().value
  }

  private find(path: Path): PathMap<Item> | undefined {
    let node: PathMap<Item> | undefined = this
    for (const key of path) node = node?.children?.get(key)
    return node
  }
}
