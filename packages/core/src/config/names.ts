import type { Path } from './tree.js'

function wordsOf(name: string): string[] {
  return name
    .replace(/([\p{Ll}\p{N}])(\p{Lu})/gu, '$1 $2')
    .replace(/(\p{Lu})(\p{Lu}\p{Ll}{2})/gu, '$1 $2')
    .split(/[^\p{L}\p{M}\p{N}$]+/u)
    .filter(Boolean)
}

export function camelCase(name: string): string {
  return wordsOf(name)
    .map((word) => word.toLowerCase())
    .map((word, index) => (index === 0 ? word : word.charAt(0).toUpperCase() + word.slice(1)))
    .join('')
}

/** What all spellings of a key share: `apiURL`, `API_URL` and `api-url` give `apiurl`. */
export function plainName(name: string): string {
  return wordsOf(name).join('').toLowerCase()
}

export function variableFor(path: Path, prefix: string): string {
  return prefix + path.map((key) => wordsOf(key).join('_').toUpperCase()).join('__')
}

export function flagFor(path: Path, prefix: string): string {
  return `--${prefix}${path.map((key) => wordsOf(key).join('-').toLowerCase()).join('.')}`
}
