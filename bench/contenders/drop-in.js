import * as dropIn from '@scopewire/awilix'
import { contenderOn } from './awilix-api.js'

export { modes } from './awilix-api.js'

export const about = {
  name: 'Scopewire as awilix',
  disposal: '`dispose({ mode: SERIAL })`, awaited',
}

export const { register, scopes } = contenderOn(dropIn)
