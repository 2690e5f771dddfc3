import { existsSync } from 'node:fs'
import { dirname, join } from 'node:path'
import Slugger from 'github-slugger'
import { expect, test } from 'vitest'
import { pages, read, root, tokensOf } from './pages.js'

const plainText = (token) => token.tokens?.map(plainText).join('') ?? token.text

function anchorsOf(page) {
  const slugger = new Slugger()
  return tokensOf(read(page), 'heading').map((heading) => slugger.slug(plainText(heading)))
}

function resolves(page, href) {
  const [path, anchor] = href.split('#').map(decodeURIComponent)
  const target = path ? join(dirname(page), path) : page
  if (!existsSync(join(root, target))) return false
  return anchor === undefined || !target.endsWith('.md') || anchorsOf(target).includes(anchor)
}

function brokenLinks(page, markdown = read(page)) {
  return tokensOf(markdown, 'link', 'image')
    .map(({ href }) => href)
    .filter((href) => !URL.canParse(href) && !resolves(page, href))
}

test.each(pages)('the links in %s resolve', (page) => {
  expect(brokenLinks(page)).toEqual([])
})

test('a missing file or heading is noticed', () => {
  const markdown =
    '[a](loading.md#manifests) [b](loading.md#gone)\n\n| x |\n|-|\n| ![c](gone.svg) |'
  expect(brokenLinks('docs/any.md', markdown)).toEqual(['loading.md#gone', 'gone.svg'])
})

test.each(pages)('%s holds no leftover of a merge', (page) => {
  expect(read(page)).not.toMatch(/^(<{7}|>{7}) /m)
})
