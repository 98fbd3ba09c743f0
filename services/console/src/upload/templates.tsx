import { API, path } from '../api/client.ts';
import { Table } from '../ui/table.tsx';
import { TABLES, titleOf } from './tables.ts';

function Download({
  table,
  form,
  example,
}: {
  readonly table: string;
  readonly form: 'xlsx' | 'csv';
  readonly example?: boolean;
}) {
  const words = example ? 'Example' : { xlsx: 'Excel', csv: 'CSV' }[form];
  return (
    <a
      download
      href={API + path`/templates/${table}/${form}` + (example ? '?example=true' : '')}
      aria-label={`${titleOf(table)} template: ${words}`}
    >
      {words}
    </a>
  );
}

/** The table with only its header, and with invented rows. */
export const TemplateLinks = ({ table }: { readonly table: string }) => (
  <span className="nowrap downloads">
    <Download table={table} form="xlsx" /> · <Download table={table} form="csv" /> ·{' '}
    <Download table={table} form="xlsx" example />
  </span>
);

export const Templates = () => (
  <details className="panel">
    <summary className="padded">Templates</summary>
    <Table
      rows={Object.entries(TABLES)}
      columns={[
        { label: 'Table', cell: ([, [title]]) => title },
        { label: 'Download', cell: ([table]) => <TemplateLinks table={table} /> },
        { label: 'One row is', kind: 'wide', cell: ([, [, row]]) => row },
      ]}
    />
  </details>
);
