import { CodedError } from '@notchwatch/runtime/errors';

export const EXIT = { success: 0, failure: 1, usage: 2 } as const;

/** Input was refused, or a check failed, and the causes have been told already. */
export class Refused extends CodedError {
  constructor(message = 'The input was refused.') {
    super('input-refused', message);
  }
}
