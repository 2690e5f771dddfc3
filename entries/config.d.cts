export * from '@scopewire/core/config'
