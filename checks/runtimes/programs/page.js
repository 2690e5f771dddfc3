import { checkCore } from '../scenario.js'

checkCore()
  .then(
    () => 'passed',
    (error) => error.stack,
  )
  .then((text) => {
    document.body.textContent = text
  })
