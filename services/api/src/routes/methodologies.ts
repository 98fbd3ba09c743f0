import { describeMethodology, METHODOLOGIES, methodologyDescription } from '@notchwatch/methodologies';
import { z } from 'zod';
import type { Routes } from '../context.ts';

export const methodologyRoutes: Routes = (api) => {
  api.get(
    '/methodologies',
    {
      config: { access: 'read' },
      schema: {
        summary: 'Each methodology, its scale and its shipped parameters',
        response: { 200: z.array(methodologyDescription) },
      },
    },
    () => METHODOLOGIES.map(describeMethodology),
  );
};
