import { asFunction, createContainer } from '@scopewire/core'

export const container = createContainer().register({
  report: asFunction(({ mailer }: { mailer: string }) => mailer),
  session: asFunction(() => 1).scoped(),
  cache: asFunction(({ session }: { session: number }) => session).singleton(),
})
