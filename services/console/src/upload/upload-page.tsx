import type { Receipt } from '@notchwatch/api';
import { useMutation } from '@tanstack/react-query';
import { useState } from 'react';
import { Link } from 'react-router';
import { CONTROLS } from '../api/controls.ts';
import { useChange } from '../api/queries.ts';
import { SavedMappings } from '../mapper/saved-mappings.tsx';
import { Checkbox } from '../ui/form.tsx';
import { Page } from '../ui/page.tsx';
import { Loading, Notice, Refusal } from '../ui/states.tsx';
import { count, plural } from '../ui/words.ts';
import { NO_FILES, sourceOf, upload, withFiles, withOptions, withoutFile, type Batch } from './batch.ts';
import { FilePanel, needsMapping } from './file-panel.tsx';
import { FileReportPanel, SubjectList } from './file-report.tsx';
import { Preview } from './preview.tsx';
import { ReadOptions } from './read-options.tsx';
import { Templates } from './templates.tsx';

const FILES_SHOWN = 50;

function DropZone({ onFiles }: { readonly onFiles: (files: File[]) => void }) {
  const [over, setOver] = useState(false);
  return (
    <label
      className={over ? 'drop over' : 'drop'}
      onDragOver={(event) => (event.preventDefault(), setOver(true))}
      onDragLeave={() => setOver(false)}
      onDrop={(event) => (event.preventDefault(), setOver(false), onFiles([...event.dataTransfer.files]))}
    >
      <strong>Drop files here, or choose them</strong>
      <span className="muted">
        N-MFP and N-PORT filings, holdings, rating changes, loan tapes, REIT tables and events, as XML, CSV,
        Excel, JSON, YAML or ZIP.
      </span>
      <input
        type="file"
        multiple
        onChange={({ target }) => {
          onFiles([...(target.files ?? [])]);
          // So that the same file can be chosen again once it has been mended.
          target.value = '';
        }}
      />
    </label>
  );
}

function Stored({ receipt }: { readonly receipt: Receipt }) {
  const { accepted, stored, repeated, restored, subjects, unscored, loadId } = receipt;
  if (!accepted) return <Notice tone="critical">Nothing was stored. The reasons are below.</Notice>;
  return (
    <>
      <Notice tone="good">
        Stored {plural(stored, 'new event')}
        {repeated > 0 && `; ${count(repeated)} already on record`}
        {restored > 0 && `, of which ${count(restored)} put back in force`}.{' '}
        {subjects.length > 0 ? (
          <>
            Rescored <SubjectList ids={subjects} linked />. <Link to="/alerts">See the alerts</Link>
          </>
        ) : (
          'No subject was affected.'
        )}
        {loadId && (
          <>
            {' · '}
            <Link to={`/loads/${loadId}`}>See or undo load {loadId}</Link>
          </>
        )}
      </Notice>
      {unscored.map(({ subjectId, cause }) => (
        <Notice key={subjectId} tone="warning">
          {subjectId} could not be scored: {cause}
        </Notice>
      ))}
    </>
  );
}

export function UploadPage() {
  const [batch, setBatch] = useState(NO_FILES);
  const preview = useMutation({
    mutationFn: (next: Batch) => upload(next, { dryRun: true, skipRefused: true }),
  });
  const store = useChange(async (skipRefused: boolean) => {
    const receipt = await upload(batch, { wait: true, skipRefused });
    // What was supplied for some files says nothing of the next, which would overwrite that subject's report.
    if (receipt.accepted) setBatch(NO_FILES);
    return receipt;
  });

  function read(next: Batch): void {
    if (store.isPending) return;
    setBatch(next);
    store.reset();
    if (next.files.length > 0) preview.mutate(next);
    else preview.reset();
  }

  const reports = (store.data ?? preview.data)?.files ?? [];
  const refused = reports.filter((report) => report.refused).length;
  const good = reports.length - refused;
  const worstFirst = reports.toSorted(
    (a, b) => Number(b.refused) - Number(a.refused) || b.problems.length - a.problems.length,
  );
  const unrecognised = worstFirst.find(needsMapping);
  return (
    <Page
      title="Upload"
      about="Each file is recognised by its content. Nothing is stored until you have seen how it was read, and what it would change."
    >
      <DropZone onFiles={(files) => read(withFiles(batch, files))} />
      {batch.files.length > 1 && (
        <div className="panel">
          <ReadOptions
            summary="Supply what all of these files lack"
            submit="Read the files again"
            options={batch.options}
            onApply={(options) => read({ ...batch, options })}
          />
        </div>
      )}
      {batch.options.subject && (
        <Notice tone="warning">
          Every file here that names no subject is read as {batch.options.subject}'s.
        </Notice>
      )}
      <Refusal error={store.error ?? preview.error} />
      {preview.isPending && <Loading>Reading {plural(batch.files.length, 'file')}…</Loading>}
      {store.data && <Stored receipt={store.data} />}
      {batch.files.length > 0 && !preview.isPending && !store.data && (
        <div className="row">
          {good > 0 && (
            <button
              type="button"
              className="primary"
              disabled={store.isPending}
              onClick={() => store.mutate(refused > 0)}
            >
              {store.isPending
                ? 'Storing and rescoring…'
                : `Store ${plural(good, 'file')}${refused > 0 ? `, and leave out ${refused}` : ''}`}
            </button>
          )}
          <button type="button" disabled={store.isPending} onClick={() => read(NO_FILES)}>
            Discard
          </button>
          <span className="muted">This is a preview. Nothing has been stored yet.</span>
        </div>
      )}
      {!store.data && preview.data && (batch.replace || preview.data.notInForce > 0) && (
        <Checkbox
          label={`${CONTROLS.replace} what has been replaced or retracted since it was first sent`}
          checked={batch.replace ?? false}
          onChange={({ target }) => read({ ...batch, replace: target.checked })}
        />
      )}
      {!store.data && good > 0 && preview.data?.preview && <Preview preview={preview.data.preview} />}
      {worstFirst.slice(0, FILES_SHOWN).map((report, at) => {
        const source = sourceOf(batch, report);
        return source ? (
          <FilePanel
            key={`${at} ${report.file}`}
            report={report}
            source={source}
            shared={batch.options}
            startsMapping={report === unrecognised}
            onOptions={(options) => read(withOptions(batch, source, options))}
            onRemove={() => read(withoutFile(batch, source))}
          />
        ) : (
          <FileReportPanel key={at} report={report} />
        );
      })}
      {reports.length > FILES_SHOWN && (
        <p className="muted">
          And {count(reports.length - FILES_SHOWN)} more. Files with problems come first.
        </p>
      )}
      <Templates />
      <SavedMappings />
    </Page>
  );
}
