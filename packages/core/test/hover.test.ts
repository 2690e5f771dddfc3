import { join } from 'node:path'
import ts from 'typescript'
import { expect, test } from 'vitest'

const file = join(import.meta.dirname, 'hovered.ts')
const source = `
import { asClass, asInput, createContainer, createToken } from '@scopewire/core'
class Db { open = true }
const root = createContainer().register({ db: asClass(Db).singleton(), user: asInput<string>() })
const scope = root.createScope().registerValue({ id: 1 })
const fork = root.fork({ db: asClass(Db) })
const withToken = root.registerValue(createToken<number>('port'), 80)
const declared = createContainer<{ db: Db }>().register({ db: asClass(Db) })
`

test('hovering a container shows its keys and their types, and nothing else', () => {
  const read = (name) => (name === file ? source : ts.sys.readFile(name))
  const service = ts.createLanguageService({
    ...ts.sys,
    useCaseSensitiveFileNames: () => true,
    getScriptFileNames: () => [file],
    getScriptVersion: () => '1',
    getScriptSnapshot: (name) => ts.ScriptSnapshot.fromString(read(name) ?? ''),
    getDefaultLibFileName: ts.getDefaultLibFilePath,
    getCompilationSettings: () => ({
      strict: true,
      module: ts.ModuleKind.NodeNext,
      lib: ['lib.es2022.d.ts'],
      types: [],
    }),
  })
  const hovers = [...source.matchAll(/(?<=const )\w+/g)].map(({ index }) => {
    const { displayParts } = service.getQuickInfoAtPosition(file, index)
    return ts.displayPartsToString(displayParts).replace(/\s+/g, ' ')
  })
  expect(hovers).toEqual([
    'const root: Container<{ db: Db; user: string; }>',
    'const scope: Container<{ db: Db; user: string; id: number; }>',
    'const fork: Container<{ db: Db; user: string; }>',
    'const withToken: Container<{ db: Db; user: string; }>',
    'const declared: Container<{ db: Db; }>',
  ])
})
