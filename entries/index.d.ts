export * from '@scopewire/core'
