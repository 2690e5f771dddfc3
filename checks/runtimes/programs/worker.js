import { checkCore } from '../scenario.js'
import { checkAmbient } from '../scenario-ambient.js'

export default {
  async test() {
    await checkCore()
    await checkAmbient()
  },
}
