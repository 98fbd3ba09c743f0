import type { ColumnMapping } from '@notchwatch/api';
import { path, send } from '../api/client.ts';
import { CONTROLS } from '../api/controls.ts';
import { useGet } from '../api/queries.ts';
import { FormButton } from '../ui/form.tsx';
import { Table } from '../ui/table.tsx';
import { count } from '../ui/words.ts';
import { columnTitle, titleOf } from '../upload/tables.ts';

const wordsFor = ({ columns, constants = {} }: ColumnMapping): string =>
  [
    ...Object.entries(columns).map(([column, heading]) => `${heading} → ${columnTitle(column)}`),
    ...Object.entries(constants).map(([column, text]) => `${columnTitle(column)} is ${text}`),
  ].join(' · ');

export function SavedMappings() {
  const mappings = useGet<ColumnMapping[]>('/mappings').data ?? [];
  if (mappings.length === 0) return null;
  return (
    <details className="panel">
      <summary className="padded">Saved mappings ({count(mappings.length)})</summary>
      <Table
        rows={mappings}
        rowKey={({ name }) => name}
        columns={[
          { label: 'Name', kind: 'text', cell: ({ name }) => name },
          { label: 'Table', cell: ({ table }) => titleOf(table) },
          { label: 'Reads', kind: 'wide', cell: wordsFor },
          {
            label: 'Remove',
            cell: ({ name }) => (
              <FormButton
                label="Remove"
                title={`Remove the mapping ${name}`}
                submit="Remove the mapping"
                action={() => send('DELETE', path`/mappings/${name}`)}
              >
                <p>
                  Later files of this layout will need mapping again. What has been stored stays as it is.
                </p>
              </FormButton>
            ),
          },
        ]}
      />
      <p className="panel-note">To change one, drop a file of its layout and press “{CONTROLS.mapping}”.</p>
    </details>
  );
}
