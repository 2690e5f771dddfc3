// Internal: what @scopewire/awilix-koa builds on. It may change in any release.
export { track } from './track.js'
