export * from '@scopewire/core/ambient'
