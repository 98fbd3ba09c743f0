import { useId, type ComponentProps } from 'react';
import { useList } from '../api/queries.ts';
import { Input } from './form.tsx';

/** Suggests whom work can be given to, and takes any name. */
export function OwnerInput(input: ComponentProps<typeof Input>) {
  const id = useId();
  const owners = useList<{ name: string }>('/owners').data?.items ?? [];
  return (
    <>
      <Input name="owner" list={id} maxLength={500} {...input} />
      <datalist id={id}>
        {owners.map(({ name }) => (
          <option key={name} value={name} />
        ))}
      </datalist>
    </>
  );
}
