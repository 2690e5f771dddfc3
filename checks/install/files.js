import { cpSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'

/** Copies a file or folder of this check into a project, with the imports that its user writes. */
export function copyInto(target, path, rename) {
  const source = join(import.meta.dirname, path)
  cpSync(source, target, { recursive: true })
  const names = statSync(source).isFile() ? [''] : readdirSync(source, { recursive: true })
  for (const file of names.map((name) => join(target, name))) {
    if (statSync(file).isFile()) writeFileSync(file, rename(readFileSync(file, 'utf8')))
  }
}
