/** What each command that can take long says that it is doing. Any other is "Working". */
export const TASKS: Readonly<Record<string, string>> = {
  backup: 'Backing up',
  book: 'Looking back',
  check: 'Checking',
  follow: 'Following',
  ingest: 'Storing',
  'loads undo': 'Undoing',
  migrate: 'Migrating',
  obligors: 'Looking up obligors',
  'parameters compare': 'Comparing',
  restore: 'Restoring',
  score: 'Scoring',
  serve: 'Starting',
  start: 'Starting',
  verify: 'Verifying',
  weakest: 'Searching',
  'what-if': 'Rescoring',
};
