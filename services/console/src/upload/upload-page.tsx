import type { Receipt } from '@notchwatch/api';
import { useMutation } from '@tanstack/react-query';
import { useState } from 'react';
import { Link } from 'react-router';
import { post, withQuery, type Query } from '../api/client.ts';
import { receiptOf, useChange, useMethodologies } from '../api/queries.ts';
import { Checkbox, entriesOf, Input, Select, type Entries } from '../ui/form.tsx';
import { Page } from '../ui/page.tsx';
import { Loading, Notice, Refusal } from '../ui/states.tsx';
import { count, plural } from '../ui/words.ts';
import { FileReportPanel, SubjectList } from './file-report.tsx';
import { Preview } from './preview.tsx';

const FILES_SHOWN = 50;

interface Batch {
  readonly files: readonly File[];
  readonly options: Entries;
  readonly replace?: boolean;
}

const NO_FILES: Batch = { files: [], options: {} };

function upload({ files, options, replace }: Batch, mode: Query): Promise<Receipt> {
  const form = new FormData();
  for (const file of files) form.append('file', file);
  return receiptOf(post(withQuery('/uploads', { ...options, replace, ...mode }), form));
}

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

function ReadOptions({ onApply }: { readonly onApply: (options: Entries) => void }) {
  const detect = ['', 'Detect'] as const;
  return (
    <details className="panel">
      <summary className="padded">
        Supply what a file lacks: its subject, date, methodology or way of writing
      </summary>
      <form
        className="form padded"
        onSubmit={(event) => (event.preventDefault(), onApply(entriesOf(event.currentTarget)))}
      >
        <div className="fields">
          <Input label="Subject" name="subject" hint="For a file that names none." />
          <Input label="Report date" name="asOf" type="date" hint="For a file that has none." />
          <Select
            label="Methodology"
            name="methodology"
            options={[detect, ...useMethodologies().map(({ id }) => id)]}
            hint="For a subject that nobody registered."
          />
          <Select
            label="03/04/2026 is"
            name="dateOrder"
            options={[detect, ['dmy', '3 April'], ['mdy', '4 March']]}
          />
          <Select
            label="Decimal mark"
            name="decimal"
            options={[detect, ['point', 'Point: 1,234.5'], ['comma', 'Comma: 1.234,5']]}
          />
          <Input label="Encoding" name="encoding" hint="Such as shift_jis." />
          <Input label="Sheet" name="sheet" hint="Of a workbook." />
        </div>
        <div className="row">
          <button>Read the files again</button>
        </div>
      </form>
    </details>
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
  const [round, setRound] = useState(0);
  /** What was supplied for some files says nothing of the next, which would overwrite that subject's report. */
  function startAfresh(): void {
    setBatch(NO_FILES);
    setRound((last) => last + 1);
  }
  const preview = useMutation({
    mutationFn: (next: Batch) => upload(next, { dryRun: true, skipRefused: true }),
  });
  const store = useChange(async (skipRefused: boolean) => {
    const receipt = await upload(batch, { wait: true, skipRefused });
    if (receipt.accepted) startAfresh();
    return receipt;
  });

  function read(next: Batch): void {
    if (store.isPending) return;
    setBatch(next);
    store.reset();
    if (next.files.length > 0) preview.mutate(next);
    else preview.reset();
  }
  /** Files add up until they are stored, and a mended one takes the place of its namesake. */
  function add(files: readonly File[]): void {
    const kept = batch.files.filter(({ name }) => !files.some((file) => file.name === name));
    read({ ...batch, files: [...kept, ...files], replace: kept.length > 0 && batch.replace });
  }

  const reports = (store.data ?? preview.data)?.files ?? [];
  const refused = reports.filter((report) => report.refused).length;
  const good = reports.length - refused;
  const worstFirst = reports.toSorted(
    (a, b) => Number(b.refused) - Number(a.refused) || b.problems.length - a.problems.length,
  );
  return (
    <Page
      title="Upload"
      about="Each file is recognised by its content. Nothing is stored until you have seen how it was read, and what it would change."
    >
      <DropZone onFiles={add} />
      <ReadOptions key={round} onApply={(options) => read({ ...batch, options })} />
      {batch.options.subject && (
        <Notice tone={batch.files.length > 1 ? 'warning' : 'info'}>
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
          <button type="button" disabled={store.isPending} onClick={() => (read(NO_FILES), startAfresh())}>
            Discard
          </button>
          <span className="muted">This is a preview. Nothing has been stored yet.</span>
        </div>
      )}
      {!store.data && preview.data && (batch.replace || preview.data.notInForce > 0) && (
        <Checkbox
          label="Put back in force what has been replaced or retracted since it was first sent"
          checked={batch.replace ?? false}
          onChange={({ target }) => read({ ...batch, replace: target.checked })}
        />
      )}
      {!store.data && good > 0 && preview.data?.preview && <Preview preview={preview.data.preview} />}
      {worstFirst.slice(0, FILES_SHOWN).map((report, at) => (
        <FileReportPanel key={at} report={report} />
      ))}
      {reports.length > FILES_SHOWN && (
        <p className="muted">
          And {count(reports.length - FILES_SHOWN)} more. Files with problems come first.
        </p>
      )}
    </Page>
  );
}
