// The command line of run.js.
import { accessSync, constants } from 'node:fs'
import { dirname, resolve } from 'node:path'
import { parseArgs } from 'node:util'
import { contenders } from '../contenders/index.js'
import { rows } from '../rows.js'

export const help = `Usage: npm run bench -- [row...] [options]

Rows (all by default):
${rows.map(({ name, title }) => `  ${name.padEnd(12)}${title}`).join('\n')}

Options:
  --only A,B   Run these contenders only: ${contenders.join(', ')}
  --rounds N   Rounds for every row, instead of each row's own number
  --json FILE  Also write every round's figures to FILE
  --help       Show this text`

/** @type {(kind: string, given: string[], known: string[]) => void} */
export function checkNames(kind, given, known) {
  const unknown = given.find((name) => !known.includes(name))
  if (unknown === undefined) return
  throw new Error(`There is no ${kind} "${unknown}". Choose from: ${known.join(', ')}.`)
}

/** @param {string[]} args */
export function parseOptions(args) {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: {
      only: { type: 'string' },
      rounds: { type: 'string' },
      json: { type: 'string' },
      help: { type: 'boolean', short: 'h' },
    },
  })
  const only = values.only?.split(',') ?? contenders
  checkNames('contender', only, contenders)
  const rowNames = rows.map(({ name }) => name)
  checkNames('row', positionals, rowNames)
  if (values.rounds !== undefined && !/^[1-9]\d*$/.test(values.rounds)) {
    throw new Error(`--rounds takes a whole number above 0, not "${values.rounds}".`)
  }

  // npm runs scripts from the project's root, and keeps the caller's folder in INIT_CWD.
  const json = values.json && resolve(process.env.INIT_CWD ?? '.', values.json)
  // Better now than after minutes of measuring.
  if (json) accessSync(dirname(json), constants.W_OK)

  const chosen = rows
    .filter(({ name }) => positionals.length === 0 || positionals.includes(name))
    .map((row) => ({ ...row, cases: row.cases.filter((item) => only.includes(item.contender)) }))
    .filter(({ cases }) => cases.length > 0)
  if (chosen.length === 0) throw new Error(`None of those rows has ${only.join(' or ')} in it.`)

  const rounds = values.rounds === undefined ? undefined : Number(values.rounds)
  return { help: values.help, rows: chosen, only, rounds, json }
}
