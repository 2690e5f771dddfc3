// The main entry under the `node` export condition. It shares every module with the portable one,
// and adds compiled plans.
import { createContainer as createPortable } from './index.js'
import { enablePlans } from './resolution/plans/enable.js'

export * from './index.js'

export const createContainer = ((...args: []) => {
  enablePlans()
  return createPortable(...args)
}) as typeof createPortable
