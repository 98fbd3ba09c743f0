import type { Notice } from '@notchwatch/surveillance';
import { expect, it } from 'vitest';
import { mailMessage } from './messages.ts';

it("lets no control character of users' text into any part of a mail", () => {
  const name = 'Alder\u001b[2J\u202e Bank';
  const notice: Notice = {
    topic: 'actions',
    type: 'rating.assigned',
    actor: 'Ann',
    position: 1,
    at: '',
    traceId: null,
    subjectId: 'F1',
    subjectName: name,
    summary: `${name} fell.`,
  };
  const mail = mailMessage({ title: `${name}\r\nBcc: x`, createdAt: '', notices: [notice] });
  expect(mail.subject).toBe('[notchwatch] Alder\ufffd[2J\ufffd Bank Bcc: x');
  for (const part of [mail.text, mail.html]) expect(part.split('Alder\ufffd[2J\ufffd Bank')).toHaveLength(4);
});
