import type { FileReport } from '@notchwatch/api';
import { useState } from 'react';
import { CONTROLS, controlsIn } from '../api/controls.ts';
import { Mapper } from '../mapper/mapper.tsx';
import type { Entries } from '../ui/form.tsx';
import type { Dropped } from './batch.ts';
import { FileReportPanel } from './file-report.tsx';
import { ReadOptions } from './read-options.tsx';
import { TABLES, titleOf } from './tables.ts';
import { TemplateLinks } from './templates.tsx';

const wantedBy = ({ problems }: FileReport) => problems.flatMap(({ message }) => controlsIn(message));

/** A table whose columns could not be told. */
export const needsMapping = (report: FileReport): boolean =>
  report.refused &&
  report.problems.some(
    ({ severity, message }) => severity === 'error' && controlsIn(message).includes('mapping'),
  );

interface Props {
  readonly report: FileReport;
  readonly source: Dropped;
  /** Those of the whole upload. */
  readonly shared: Entries;
  readonly startsMapping: boolean;
  readonly onOptions: (options: Entries) => void;
  readonly onRemove: () => void;
}

/** A file that is waiting to be stored, with the controls that its problems name. */
export function FilePanel({ report, source, shared, startsMapping, onOptions, onRemove }: Props) {
  const [mapping, setMapping] = useState(startsMapping);
  if (mapping)
    return (
      <Mapper
        file={source.file}
        report={report}
        options={{ ...shared, ...source.options }}
        onSaved={(options) => onOptions({ ...source.options, ...options })}
        onCancel={() => setMapping(false)}
      />
    );
  const wanted = wantedBy(report);
  const { format, refused } = report;
  const isTable = 'header row' in report.layout || wanted.includes('mapping');
  return (
    <FileReportPanel report={report}>
      <ReadOptions
        summary="Supply what this file lacks: its subject, date, methodology or way of writing"
        submit="Read it again"
        options={source.options}
        wanted={wanted}
        onApply={onOptions}
      />
      <div className="padded row">
        {isTable && (
          <button
            type="button"
            className={needsMapping(report) ? 'primary' : undefined}
            onClick={() => setMapping(true)}
          >
            {CONTROLS.mapping}
          </button>
        )}
        <button type="button" onClick={onRemove}>
          {report.file === source.file.name ? 'Leave it out' : `Leave out all of ${source.file.name}`}
        </button>
        {refused && format in TABLES && (
          <span className="muted push">
            {titleOf(format)} template: <TemplateLinks table={format} />
          </span>
        )}
      </div>
    </FileReportPanel>
  );
}
