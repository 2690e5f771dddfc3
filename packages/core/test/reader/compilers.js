import Babel from '@babel/standalone'
import swc from '@swc/core'
import { transformSync } from 'esbuild'
import ts from 'typescript'

const tsc = (target) => (source) =>
  ts.transpileModule(source, { compilerOptions: { target } }).outputText
const babel = (targets) => (source) =>
  Babel.transform(source, { presets: [['env', { targets, modules: false }]], compact: false }).code
const bySwc = (target, minify) => (source) =>
  swc.transformSync(source, { jsc: { target, minify }, minify: Boolean(minify) }).code
const esbuild = (options) => (source) => transformSync(source, options).code

export const compilers = {
  'no compiler': (source) => source,
  'tsc for ES2021': tsc('es2021'),
  'tsc for ES2016': tsc('es2016'),
  'Babel for ES2016': babel({ chrome: '54' }),
  'SWC for ES2016': bySwc('es2016'),
  'SWC, minified': bySwc('es2022', { mangle: true, compress: false }),
  'esbuild for ES2016': esbuild({ target: 'es2016' }),
  'esbuild, minified': esbuild({ minify: true, keepNames: true }),
}

export const es5Compilers = {
  'tsc for ES5': tsc('es5'),
  'Babel for ES5': babel({ ie: '11' }),
  'SWC for ES5': bySwc('es5'),
}

/** Compiles expressions together, which is far quicker, and gives their values. `note` is theirs to call. */
export function evaluate(compile, expressions, note = () => {}) {
  const values = []
  const source = expressions.map((expression) => `give(${expression});`).join('\n')
  new Function('give', 'note', 'mix', compile(source))(
    (value) => values.push(value),
    note,
    (Base) => Base,
  )
  return values
}
