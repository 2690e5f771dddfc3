import { RESOLVER } from 'awilix'

export default () => 'default'
export const named = Object.assign(() => 'named', { [RESOLVER]: { lifetime: 'SCOPED' } })
