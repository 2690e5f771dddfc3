import { statSync } from 'node:fs'
import { invalid } from '../errors/arguments.js'
import type { AnyContainer, Resolver } from '../index.js'
import { withParams } from '../resolvers/resolver.js'
import { importDefault } from './import-default.js'
import { absolutePath, isPath } from './paths.js'
import { invalidManifest, type ManifestEntry, readManifest } from './read-manifest.js'
import { checkContainer, ownLifetime, toResolver } from './to-resolver.js'

/** Registers the services that a JSON or YAML file lists. If one fails, none is registered. */
export async function loadManifest<Target extends AnyContainer>(
  container: Target,
  file: string | URL,
): Promise<Target> {
  checkContainer('loadManifest', container)
  if (!isPath(file)) {
    throw invalid('loadManifest takes the path or file URL of a manifest.')
  }
  const entries = readManifest(absolutePath(file))
  const missing = entries.filter((entry) => !isFile(entry.file))
  if (missing.length > 0) {
    throw invalidManifest(
      missing.map(({ name, source, file }) => ({
        key: `${name}.path`,
        source,
        message: `There is no file ${file}. Give its path from the manifest, with the extension`,
      })),
    )
  }

  const resolvers: [string, Resolver][] = []
  for (const entry of entries) resolvers.push([entry.name, await resolverFor(entry)])
  container.register(Object.fromEntries(resolvers))
  return container
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile()
  } catch {
    return false
  }
}

async function resolverFor({
  name,
  source,
  file,
  lifetime,
  params,
}: ManifestEntry): Promise<Resolver> {
  const exported = await importDefault(file)
  const resolver = toResolver(exported, {
    lifetime: lifetime ?? ownLifetime(exported, file) ?? 'TRANSIENT',
  })
  const refuse = (field: string, reason: string): never => {
    throw invalidManifest([
      { key: `${name}.${field}`, source, message: `${reason}. Remove "${field}"` },
    ])
  }
  if (typeof exported !== 'function') {
    const kind =
      resolver === exported
        ? 'a resolver, which is registered as it is'
        : 'a value, which is never built'
    if (params.size > 0) refuse('params', `${file} exports ${kind}`)
    if (lifetime && lifetime !== (resolver.lifetime ?? 'TRANSIENT'))
      refuse('lifetime', `${file} exports ${kind}`)
  }
  return params.size > 0 ? withParams(resolver, params) : resolver
}
