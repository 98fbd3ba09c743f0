import type { AlertJson, ObligorDecisionJson, ObligorDetailJson } from '@notchwatch/api';
import { path, post } from '../api/client.ts';
import { useSession } from '../shell/session.ts';
import { FormButton, Input, Select, TextArea } from '../ui/form.tsx';
import { Panel } from '../ui/page.tsx';
import { Table } from '../ui/table.tsx';

export type Naming = ObligorDecisionJson['obligor'];

const VERBS = { merge: 'merged into', split: 'split from', 'not-same': 'is not', undo: 'undone' };

export const namingText = ({ name, lei, obligorId, cik }: Naming): string =>
  (lei ?? obligorId ?? cik) ? `${name} (${lei ?? obligorId ?? cik})` : name;

export const Reason = () => <TextArea label="Reason" name="reason" rows={2} required />;

export const decide = (
  decision: 'merge' | 'split' | 'not-same',
  obligor: Naming | string | undefined,
  other: Naming | string | undefined,
  reason: string | undefined,
) => post(`/obligor-decisions/${decision}`, { obligor, other, reason });

export function IdentityChanges({
  obligor: { key, name, namings },
}: {
  readonly obligor: ObligorDetailJson;
}) {
  return (
    <>
      <FormButton
        label="Merge"
        title={`Merge ${name}`}
        submit="Merge and rescore"
        action={({ other, reason }) => decide('merge', key, other, reason)}
      >
        <Input label="Into" name="other" required hint="A name or a key. The two then share their ratings." />
        <Reason />
      </FormButton>
      {namings.length > 1 && (
        <FormButton
          label="Split"
          title={`Split ${name}`}
          submit="Split and rescore"
          action={({ part, reason }) => decide('split', key, namings[Number(part)], reason)}
        >
          <Select
            label="This is another obligor"
            name="part"
            options={namings.map((naming, at) => [String(at), namingText(naming)] as const)}
          />
          <Reason />
        </FormButton>
      )}
      <FormButton
        label="Not the same"
        title={`${name} is not the same`}
        submit="Record and rescore"
        action={({ other, reason }) => decide('not-same', key, other, reason)}
      >
        <Input
          label="As"
          name="other"
          required
          hint="A name or a key. The two are never proposed or joined again."
        />
        <Reason />
      </FormButton>
    </>
  );
}

interface Proposal {
  readonly held: Naming;
  /** Where the name alone may not tell which obligor is held. */
  readonly heldKey?: string;
  readonly rated: Naming;
  readonly evidence?: string;
}

/** The two answers to a proposed match. To reject one sets bad news aside, so its reason is never filled in. */
export function MatchAnswers({ held, heldKey, rated, evidence }: Proposal) {
  return (
    <>
      <FormButton
        primary
        label="Accept the match"
        title={`${namingText(held)} is ${namingText(rated)}`}
        submit="Merge and rescore"
        action={({ reason }) => decide('merge', heldKey ?? held, rated, reason)}
      >
        <p>The two then share their ratings, and whoever holds them is rescored. It can be undone.</p>
        <TextArea
          label="Reason"
          name="reason"
          rows={2}
          required
          defaultValue={evidence && `As proposed: ${evidence}.`}
        />
      </FormButton>
      <FormButton
        label="Reject the match"
        title={`${namingText(held)} is not ${namingText(rated)}`}
        submit="Record"
        action={({ reason }) => decide('not-same', heldKey ?? held, rated, reason)}
      >
        <p>The two are never proposed or joined again, unless this is undone.</p>
        <Reason />
      </FormButton>
    </>
  );
}

export function ProposedMatch({ alert: { details } }: { readonly alert: AlertJson }) {
  const { trigger, held, rated, evidence } = (details ?? {}) as Partial<Proposal> & { trigger?: string };
  if (trigger !== 'possible-match' || !held || !rated) return null;
  return <MatchAnswers held={held} rated={rated} evidence={evidence} />;
}

export function Decisions({
  decisions,
  title = 'Decisions on who it is',
}: {
  readonly title?: string;
  readonly decisions: readonly ObligorDecisionJson[];
}) {
  const { may } = useSession();
  if (decisions.length === 0) return null;
  return (
    <Panel title={title}>
      <Table
        rows={decisions}
        rowKey={({ id }) => id}
        columns={[
          { label: 'Date', cell: ({ date }) => date },
          {
            label: 'Decision',
            kind: 'wide',
            cell: ({ obligor, decision, others }) =>
              `${namingText(obligor)} ${VERBS[decision]} ${others.map(namingText).join('; ')}`,
          },
          { label: 'Reason', kind: 'wide', cell: ({ reason }) => reason },
          may.act && {
            label: 'Undo',
            cell: ({ id }) => (
              <FormButton
                label="Undo"
                title="Undo the decision"
                submit="Undo and rescore"
                action={(entries) => post(path`/obligor-decisions/${id}/undo`, entries)}
              >
                <Reason />
              </FormButton>
            ),
          },
        ]}
      />
    </Panel>
  );
}
