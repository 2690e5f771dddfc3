import * as awilix from 'awilix'
import { contenderOn } from './awilix-api.js'

export { modes, serially } from './awilix-api.js'

export const about = {
  name: 'awilix',
  package: 'awilix',
  disposal: '`dispose({ mode: SERIAL })`, awaited',
}

export const { createRoot, register, scopes } = contenderOn(awilix)
