import { hash } from 'node:crypto';

/** 128 bits of SHA-256, in hex. */
export const digest = (text: string): string => hash('sha256', text).slice(0, 32);
