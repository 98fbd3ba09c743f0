import type { FileSample } from '@notchwatch/api';
import { useFirst } from '../ui/first-rows.tsx';
import { Notice } from '../ui/states.tsx';
import { Table } from '../ui/table.tsx';
import { label, plural } from '../ui/words.ts';

const cellText = (value: string | number | boolean | undefined): string =>
  typeof value === 'number'
    ? value.toLocaleString('en-US', { maximumFractionDigits: 8 })
    : typeof value === 'boolean'
      ? label(value ? 'yes' : 'no')
      : (value ?? '');

/** The first rows as they would be stored, and what is wrong in the whole file. */
export function Reading({
  sample: { problems, records, refused, rowsRead },
}: {
  readonly sample: FileSample;
}) {
  const errorsFirst = problems.toSorted((a, b) => a.severity.localeCompare(b.severity));
  const [shown, more] = useFirst(errorsFirst, 5);
  const names = [...new Set(records.flatMap((record) => Object.keys(record)))];
  return (
    <>
      {!refused && problems.length === 0 && (
        <Notice tone="good">{plural(rowsRead, 'row')} read, with no problem.</Notice>
      )}
      {shown.map(({ severity, row, column, message }, at) => (
        <Notice key={at} tone={severity === 'error' ? 'critical' : 'warning'}>
          <strong>
            {[row !== undefined && `Row ${row}`, column].filter(Boolean).join(', ') || 'The file'}:
          </strong>{' '}
          {message}
        </Notice>
      ))}
      {more && <div className="row muted">{more}</div>}
      {records.length > 0 && (
        <Table<FileSample['records'][number]>
          rows={records}
          columns={names.map((name) => ({
            label: label(name),
            kind: records.some((record) => typeof record[name] === 'number') ? 'number' : undefined,
            cell: (record) => cellText(record[name]),
          }))}
        />
      )}
    </>
  );
}
