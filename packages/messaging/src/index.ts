export * from './outbox-bus.ts';
export * from './rescore-queue.ts';
export * from './runtime.ts';
export * from './wakeups.ts';
