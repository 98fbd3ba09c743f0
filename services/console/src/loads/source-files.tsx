import type { LoadJson, SourceFileJson } from '@notchwatch/api';
import { Link } from 'react-router';
import { API, path } from '../api/client.ts';
import { useGet } from '../api/queries.ts';
import { useFirst } from '../ui/first-rows.tsx';
import { Panel } from '../ui/page.tsx';
import { Table } from '../ui/table.tsx';
import { fileName, timeOf } from '../ui/words.ts';

export const loadPath = (id: string): string => path`/loads/${id}`;

/** A link to the file as it was sent, if it was kept. */
export function OriginalFile({
  loadId,
  file,
}: {
  readonly loadId: string;
  readonly file: LoadJson['files'][number];
}) {
  if (!file.sha256) return fileName(file.name);
  return (
    <a href={API + path`/loads/${loadId}/files/${file.place}`} download>
      {fileName(file.name)}
    </a>
  );
}

export function SourceFiles({ assessmentId }: { readonly assessmentId: string }) {
  const files = useGet<SourceFileJson[]>(path`/assessments/${assessmentId}/files`).data ?? [];
  const [rows, more] = useFirst(files);
  if (files.length === 0) return null;
  return (
    <Panel title="The files that its facts came in" aside={more}>
      <Table
        rows={rows}
        columns={[
          { label: 'File', kind: 'wide', cell: (file) => <OriginalFile loadId={file.loadId} file={file} /> },
          { label: 'Load', cell: ({ loadId }) => <Link to={loadPath(loadId)}>Load {loadId}</Link> },
          { label: 'Recorded', cell: ({ recordedAt }) => timeOf(recordedAt) },
        ]}
      />
    </Panel>
  );
}
