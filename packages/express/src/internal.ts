// Internal: what @scopewire/awilix-express builds on. It may change in any release.
export { ExpressRequest } from './request.js'
export { track } from './track.js'
