import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { join, posix } from 'node:path'
import { marked } from 'marked'

export const root = join(import.meta.dirname, '../..')

const inside = (folder) => readdirSync(join(root, folder)).map((name) => posix.join(folder, name))
const exists = (path) => existsSync(join(root, path))

/** Every Markdown page, as a path from the root. */
export const pages = [
  'README.md',
  ...inside('docs').filter((path) => path.endsWith('.md')),
  ...['packages', 'compat', 'examples', '.']
    .filter(exists)
    .flatMap(inside)
    .map((folder) => `${folder}/README.md`),
].filter(exists)

/** A page's tokens of the given types, at any depth, in order. */
export function tokensOf(markdown: string, ...types: string[]) {
  const found = []
  marked.walkTokens(marked.lexer(markdown), (token) => {
    if (types.includes(token.type)) found.push(token)
  })
  return found
}

export const read = (page: string) => readFileSync(join(root, page), 'utf8')
