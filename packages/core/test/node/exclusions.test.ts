import { symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { createContainer } from '@scopewire/core'
import { loadModules } from '@scopewire/core/node'
import { expect, test } from 'vitest'
import { folderWith } from './folder.js'

const VALUE = 'export default 1'
const appIn = (root) =>
  folderWith({
    [`${root}/services/kept.js`]: VALUE,
    [`${root}/services/legacy/old.js`]: VALUE,
    [`${root}/services/legacy/deep/older.js`]: VALUE,
    [`${root}/services/node_modules/x/index.js`]: VALUE,
    [`${root}/other/unrelated.js`]: VALUE,
  })
const keys = async (globs, cwd) =>
  Object.keys((await loadModules(createContainer(), globs, { cwd })).registrations)

test.each([
  '!**/services/legacy/**',
  '!**/services/legacy',
  '!**/services/legacy/',
  '!./**/services/legacy/**',
  '!**\\services\\legacy\\**',
  '!**/{services,jobs}/legacy/**',
  '!**/serv*/**/old*.js',
  '!**/legacy',
])('%s excludes, however the glob reaches the folder', async (exclusion) => {
  for (const root of ['src', '.build', '[id] (new)', 'a{b,c}+!@']) {
    const folder = appIn(root)
    const ways = [
      ['services/**/*.js', join(folder, root)],
      [`${root}/services/**/*.js`, folder],
      ['../services/**/*.js', join(folder, root, 'other')],
      [join(folder, root, 'services/**/*.js'), join(folder, root, 'services')],
      [join(folder, root, 'services/**/*.js'), undefined],
    ]
    for (const [glob, cwd] of ways)
      expect(await keys([glob, exclusion], cwd), `${glob} in ${cwd}`).toEqual(['kept'])
  }
})

test('an exclusion applies to a file that is named in full', async () => {
  const globs = ['src/services/legacy/old.js', '!**/legacy/**']
  await expect(keys(globs, appIn('src'))).rejects.toThrow('Check the glob, the exclusions')
})

test('an exclusion applies inside dot folders and linked folders', async () => {
  const folder = appIn('.build')
  symlinkSync(join(folder, '.build'), join(folder, 'link'), 'junction')
  expect(await keys(['.build/services/**/*.js', '!*/services/legacy'], folder)).toEqual(['kept'])
  expect(await keys(['link/services/**/*.js', '!**/services/legacy'], folder)).toEqual(['kept'])
})

test('the folders that an app is installed under exclude nothing', async () => {
  const app = join(appIn('legacy/app'), 'legacy/app')
  expect(await keys(['services/**/*.js', '!**/legacy/**'], app)).toEqual(['kept'])
  expect(await keys([join(app, 'services/**/*.js'), '!**/legacy/**'], '/')).toEqual(['kept'])
})
