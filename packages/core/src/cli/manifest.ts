import { ScopewireError } from '../errors/errors.js'
import { type AnyContainer, createContainer } from '../index.js'
import { loadManifest } from '../node/load-manifest.js'
import { CommandError, type Job } from './job.js'

export const isManifest = (file: string): boolean => /\.(jsonc?|ya?ml)$/i.test(file)

export const MANIFEST_ADVICE =
  'The manifest was read alone. If code registers some of its keys, give the module that loads it.\n'

/** A container of the manifest's services and nothing else. */
export async function containerOfManifest({ file, exportName }: Job): Promise<AnyContainer> {
  if (exportName !== undefined) throw new CommandError('--export is for a module, not a manifest.')
  try {
    return await loadManifest(createContainer(), file)
  } catch (error) {
    throw error instanceof ScopewireError ? new CommandError(error.message) : error
  }
}
