export * from '@scopewire/core/inspect'
