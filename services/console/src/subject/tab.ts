import type { ComponentType } from 'react';
import type { SubjectDetail } from '../api/queries.ts';

export interface TabProps {
  readonly subject: SubjectDetail;
}

export interface SubjectTab {
  /** Under the subject's own path. */
  readonly path: string;
  readonly label: string;
  readonly component: ComponentType<TabProps>;
  /** For every kind of subject when absent. */
  readonly kinds?: readonly SubjectDetail['kind'][];
}
