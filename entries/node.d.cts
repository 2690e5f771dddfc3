export * from '@scopewire/core/node'
