import { checkCore } from '../scenario.js'
import { checkAmbient } from '../scenario-ambient.js'

await checkCore()
await checkAmbient()
console.log('passed')
