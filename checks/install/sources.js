// The ways to get Scopewire. Each gives `install(folder, framework, others)`, which makes a project,
// and `rename(text)`, which turns the consumer's imports into the ones that such a user writes.
import { cpSync, existsSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { check, root, run } from '../command.js'
import { createProject, install } from './npm.js'
import { lint, pack } from './tarballs.js'
import { pnpm } from './tools.js'

let packing

/** Packs and lints each package, once for all who ask. */
function packAll(workspace) {
  packing ??= (async () => {
    const tarballs = {}
    for (const name of ['core', 'express', 'koa', 'sql']) {
      tarballs[name] = await pack(name, workspace)
      await check(`publint and attw pass ${name}`, () => lint(tarballs[name]))
    }
    return tarballs
  })()
  return packing
}

const fromTarballsWith = (add) => async (workspace) => {
  const tarballs = await packAll(workspace)
  return {
    rename: (text) => text,
    install(folder, framework, others) {
      createProject(folder)
      return add(folder, tarballs.core, tarballs[framework], tarballs.sql, ...others)
    },
  }
}

export const fromTarballs = fromTarballsWith(install)

export const fromPnpm = fromTarballsWith((folder, ...packages) =>
  pnpm(folder, 'add', '--prefer-offline', '--config.update-notifier=false', ...packages),
)

export async function fromGit(workspace) {
  const url = await commitCheckout(join(workspace, 'repository'))
  // npm builds the clone, which is slow, so both frameworks start from copies of one project.
  const project = join(workspace, 'project')
  createProject(project)
  await install(project, '--allow-git=all', url)
  await check('git: publint and attw pass scopewire', async () => {
    const tarball = join(workspace, 'scopewire.tgz')
    cpSync(join(project, 'node_modules/scopewire'), join(workspace, 'package'), { recursive: true })
    await run('tar', ['-czf', tarball, 'package'], { cwd: workspace })
    await lint(tarball)
  })
  return {
    rename: (text) => text.replaceAll(/@scopewire(\/core)?/g, 'scopewire'),
    install(folder, _framework, others) {
      cpSync(project, folder, { recursive: true, verbatimSymlinks: true })
      return install(folder, '--allow-git=all', ...others)
    },
  }
}

/** A repository of the checkout as it stands: uncommitted work counts, and no branch is needed. */
async function commitCheckout(repository) {
  const listed = await run('git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard'])
  for (const file of listed.split('\0')) {
    if (file && existsSync(join(root, file))) cpSync(join(root, file), join(repository, file))
  }
  const author = ['-c', 'user.name=check', '-c', 'user.email=check@example.invalid']
  const git = (...args) => run('git', [...author, ...args], { cwd: repository })
  await git('init')
  await git('add', '--all')
  await git('commit', '--no-gpg-sign', '--message', 'Copy the checkout')
  return `git+${pathToFileURL(repository)}`
}
