// What a result was measured on and with.
import { readFileSync } from 'node:fs'
import { availableParallelism, cpus } from 'node:os'
import { loadContender } from '../contenders/index.js'

/** @param {string} name */
function versionOf(name) {
  const file = new URL(`../node_modules/${name}/package.json`, import.meta.url)
  return `${name} ${JSON.parse(readFileSync(file, 'utf8')).version}`
}

/** @param {string[]} contenderIds */
export async function describeMachine(contenderIds) {
  const abouts = (await Promise.all(contenderIds.map(loadContender))).map(({ about }) => about)
  const packages = abouts.flatMap((about) => about.package ?? [])
  return {
    node: process.versions.node,
    cpu: cpus()[0]?.model.trim() ?? 'unknown CPU',
    cores: availableParallelism(),
    platform: `${process.platform} ${process.arch}`,
    versions: [...packages, 'koa', 'awilix-koa', 'express', 'awilix-express'].map(versionOf),
    disposal: abouts.map(({ name, disposal }) => `${name}: ${disposal}`),
  }
}
