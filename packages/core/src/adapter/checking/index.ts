export { closedOver, closureOf } from './closure.js'
export { mark, type Part, standFor } from './marks.js'
export { type HandlerReport, validateAll } from './validate-handlers.js'
