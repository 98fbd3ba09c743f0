import type { ComponentProps } from 'react';
import { Input, Select, type Option } from '../ui/form.tsx';
import { nameOf, type InputField } from './values.ts';

/** With the value in force among them, whatever it is, so that saving cannot change it unasked. */
function optionsOf({ options = [], required }: InputField, text: string): Option[] {
  const listed = options.some((option) => (typeof option === 'string' ? option : option[0]) === text);
  return [['', required ? 'Choose…' : 'Not given'], ...options, ...(text && !listed ? [text] : [])];
}

function typing({ kind, range }: InputField): ComponentProps<'input'> {
  if (kind === 'date') return { type: 'date' };
  return kind === 'text'
    ? { maxLength: 4000 }
    : { type: 'number', step: 'any', min: range?.[0], max: range?.[1] };
}

interface Props {
  readonly field: InputField;
  readonly text: string;
  /** Shown in place of its label, where its place in the form says the rest. */
  readonly shortLabel?: string;
  /** With this, `text` is what the field holds now. Without it, what it starts with. */
  readonly onText?: (text: string) => void;
}

export function FieldControl({ field, text, shortLabel, onText }: Props) {
  const shared = {
    name: nameOf(field),
    label: shortLabel ?? field.label + (field.kind === 'percent' ? ', %' : ''),
    'aria-label': shortLabel && field.label,
    hint: field.hint,
    required: field.required,
    ...(onText
      ? { value: text, onChange: ({ target }: { target: { value: string } }) => onText(target.value) }
      : { defaultValue: text }),
  };
  return field.options ? (
    <Select {...shared} options={optionsOf(field, text)} />
  ) : (
    <Input {...shared} {...typing(field)} />
  );
}
