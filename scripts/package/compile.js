import { existsSync, readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join, relative, resolve, sep } from 'node:path'

// Importing it would first search all its 9 MB for named exports.
const ts = createRequire(import.meta.url)('typescript')

const BASE = join(import.meta.dirname, '../../tsconfig.base.json')
// Kept between builds, so that only what a change affects is checked again.
const STAGE = resolve('.turbo/tsc')

const formatting = {
  getCanonicalFileName: (name) => name,
  getCurrentDirectory: ts.sys.getCurrentDirectory,
  getNewLine: () => '\n',
}

/**
 * Checks and compiles src. Gives the text of each output by its path, such as `node/index.js`, or
 * reports the errors and gives nothing.
 */
export function compile() {
  const config = ts.parseJsonConfigFileContent(
    { extends: existsSync('tsconfig.json') ? './tsconfig.json' : BASE },
    ts.sys,
    process.cwd(),
    { outDir: STAGE, incremental: true, tsBuildInfoFile: join(STAGE, 'tsconfig.tsbuildinfo') },
    resolve('tsconfig.build.json'),
  )
  const { fileNames, options, errors } = config
  const program = ts.createIncrementalProgram({ rootNames: fileNames, options })
  const faults = [
    ...errors,
    ...program.getOptionsDiagnostics(),
    ...program.getSyntacticDiagnostics(),
    ...program.getGlobalDiagnostics(),
    ...program.getSemanticDiagnostics(),
    ...program.getDeclarationDiagnostics(),
  ]
  if (faults.length === 0) faults.push(...program.emit().diagnostics)
  if (faults.length > 0) {
    process.stderr.write(ts.formatDiagnostics(faults, formatting))
    return undefined
  }

  const outputs = fileNames
    .filter((source) => !/\.d\.[cm]?ts$/.test(source))
    .flatMap((source) => ts.getOutputFileNames(config, source, false))
  return new Map(
    outputs.map((file) => [relative(STAGE, file).replaceAll(sep, '/'), readFileSync(file, 'utf8')]),
  )
}
