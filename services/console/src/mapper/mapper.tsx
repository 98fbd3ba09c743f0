import type { ColumnMapping, FileReport } from '@notchwatch/api';
import { useState } from 'react';
import { CONTROLS } from '../api/controls.ts';
import { useGet } from '../api/queries.ts';
import { Select, type Entries } from '../ui/form.tsx';
import { Mark } from '../ui/marks.tsx';
import { Panel } from '../ui/page.tsx';
import { Loaded, Loading, Notice } from '../ui/states.tsx';
import { TABLES, titleOf, useTables } from '../upload/tables.ts';
import { nearestMapping, type Grid } from './draft.ts';
import { MappingForm } from './mapping-form.tsx';
import { useSample } from './sample.ts';

interface Choice {
  readonly sheet?: string;
  readonly headerRow?: number;
  readonly table?: string;
}

/** The file as it is written. Any of its rows can be marked as the header. */
function FirstRows({ grid, onHeader }: { readonly grid: Grid; readonly onHeader: (line: number) => void }) {
  const rows = grid.rows.filter(({ cells }) => cells.some(Boolean));
  const width = Math.max(...rows.map(({ cells }) => cells.length));
  return (
    <div className="scrolls first-rows" tabIndex={0} role="group" aria-label="The first rows">
      <table>
        <tbody>
          {rows.map(({ line, cells }) => (
            <tr
              key={line}
              className={line === grid.headerRow ? 'chosen' : line < grid.headerRow ? 'quiet' : undefined}
            >
              <th scope="row">
                <label className="check">
                  <input
                    type="radio"
                    aria-label={`Row ${line} is the header`}
                    checked={line === grid.headerRow}
                    onChange={() => onHeader(line)}
                  />
                  {line}
                </label>
              </th>
              {Array.from({ length: width }, (_, at) => (
                <td key={at} title={cells[at]}>
                  {cells[at]}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

interface Props {
  readonly file: File;
  readonly report: FileReport;
  readonly options: Entries;
  /** With the subject and the date, which are this file's alone. */
  readonly onSaved: (options: Entries) => void;
  readonly onCancel: () => void;
}

/** Makes a mapping on a file's first rows, and saves it. */
export function Mapper({ file, report, options, onSaved, onCancel }: Props) {
  const [choice, setChoice] = useState<Choice>({});
  const tables = useTables();
  const saved = useGet<ColumnMapping[]>('/mappings').data;
  const query = { ...options, part: report.file, sheet: report.layout.sheet ?? options.sheet, ...choice };
  const { sample, behind } = useSample(file, query);
  return (
    <Panel
      title={`${CONTROLS.mapping}: ${report.file}`}
      aside={report.format === 'unknown' && <Mark tone="warning">Not recognised</Mark>}
    >
      <Loaded query={sample}>
        {({ grid, mapping }) => {
          if (!grid)
            return <Notice tone="warning">This file is not a table whose columns can be mapped.</Notice>;
          const table = tables.find(({ name }) => name === grid.table);
          if (!table || !saved) return <Loading />;
          const applied = saved.find(({ name }) => name === mapping);
          const nearest =
            applied ??
            nearestMapping(
              grid,
              saved.filter((one) => one.table === table.name),
            );
          return (
            <div className="mapper">
              <section aria-busy={behind}>
                <h3>Say what the table is, and mark the row that has its headings</h3>
                <div className="fields">
                  <Select
                    label="Kind of table"
                    value={choice.table ?? grid.table}
                    onChange={({ target }) =>
                      setChoice({ ...choice, headerRow: grid.headerRow, table: target.value })
                    }
                    options={[...new Set([...Object.keys(TABLES), grid.table])].map(
                      (name) => [name, titleOf(name)] as const,
                    )}
                    hint={TABLES[grid.table]?.[1]}
                  />
                  {grid.sheets.length > 1 && (
                    <Select
                      label={CONTROLS.sheet}
                      value={choice.sheet ?? grid.sheet}
                      onChange={({ target }) => setChoice({ sheet: target.value })}
                      options={grid.sheets}
                    />
                  )}
                </div>
                <FirstRows
                  grid={{ ...grid, headerRow: choice.headerRow ?? grid.headerRow }}
                  onHeader={(headerRow) => setChoice({ ...choice, headerRow })}
                />
              </section>
              <MappingForm
                key={JSON.stringify([grid.sheet, grid.headerRow, grid.table])}
                file={file}
                query={{ ...query, sheet: grid.sheet, headerRow: grid.headerRow, table: grid.table }}
                grid={grid}
                table={table}
                saved={saved}
                start={nearest?.table === table.name ? nearest : undefined}
                replaces={applied?.name}
                onSaved={onSaved}
                onCancel={onCancel}
              />
            </div>
          );
        }}
      </Loaded>
      {!sample.data?.grid && !sample.isPending && (
        <div className="padded">
          <button type="button" onClick={onCancel}>
            Back to its problems
          </button>
        </div>
      )}
    </Panel>
  );
}
