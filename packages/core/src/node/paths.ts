import { resolve } from 'node:path'
import { fileURLToPath } from 'node:url'

export function isPath(value: unknown): value is string | URL {
  return value instanceof URL
    ? value.protocol === 'file:'
    : typeof value === 'string' && value !== ''
}

export function absolutePath(path: string | URL): string {
  return resolve(path instanceof URL || path.startsWith('file:') ? fileURLToPath(path) : path)
}

/** Windows accepts either separator, so this makes one spelling work everywhere. */
export function withSlashes(path: string): string {
  return path.replaceAll('\\', '/')
}
