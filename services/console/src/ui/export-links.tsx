import { useMutation } from '@tanstack/react-query';
import { API, postForFile, withQuery, type Query } from '../api/client.ts';
import { Mark } from './marks.tsx';

const FORMATS = [
  ['xlsx', 'Export xlsx'],
  ['plain-csv', 'Export CSV'],
] as const;

/** Every row that matches the query, on all pages. */
export const ExportLinks = ({ route, query }: { readonly route: string; readonly query?: Query }) => (
  <span className="row exports">
    {FORMATS.map(([format, words]) => (
      <a
        key={format}
        className="button"
        href={API + withQuery(route, { ...query, limit: undefined, offset: undefined, format })}
        download
      >
        {words}
      </a>
    ))}
  </span>
);

/** For the answer to a question that is posted. It is asked again. */
export function ExportButtons({ route, body }: { readonly route: string; readonly body: object }) {
  const { mutate, isPending, error } = useMutation({
    async mutationFn(format: string) {
      const file = await postForFile(withQuery(route, { format }), body);
      const href = URL.createObjectURL(file);
      Object.assign(document.createElement('a'), { href, download: file.name }).click();
      setTimeout(() => URL.revokeObjectURL(href), 60_000);
    },
  });
  return (
    <span className="row exports">
      {error && <Mark tone="critical">{error.message}</Mark>}
      {FORMATS.map(([format, words]) => (
        <button key={format} type="button" disabled={isPending} onClick={() => mutate(format)}>
          {words}
        </button>
      ))}
    </span>
  );
}
