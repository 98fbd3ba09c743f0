import { FeedsPage } from './admin/feeds-page.tsx';
import { TokensPage } from './admin/tokens-page.tsx';
import { UsersPage } from './admin/users-page.tsx';
import { AlertsPage } from './alerts/alerts-page.tsx';
import { AsOfPage } from './analysis/as-of-page.tsx';
import { CashFlowsTab } from './analysis/cash-flows-tab.tsx';
import { ParametersPage } from './analysis/parameters-page.tsx';
import { PeersTab } from './analysis/peers-tab.tsx';
import { VerifyPage } from './analysis/verify-page.tsx';
import { WeakestPage, WeakestTab } from './analysis/weakest.tsx';
import { WhatIfPage, WhatIfTab } from './analysis/what-if.tsx';
import { WhyTab } from './analysis/why-tab.tsx';
import { BookPage } from './book/book-page.tsx';
import { TermsPage } from './deals/terms-page.tsx';
import { FollowsPage } from './follows/follows-page.tsx';
import { ExposurePage, GroupPage } from './funds/exposure-pages.tsx';
import { FundsPage } from './funds/peers-pages.tsx';
import { InputsTab } from './inputs/inputs-tab.tsx';
import { LoadPage } from './loads/load-page.tsx';
import { LoadsPage } from './loads/loads-page.tsx';
import { StatusPage } from './monitoring/status-page.tsx';
import { MatchesPage } from './obligors/matches-page.tsx';
import { ObligorPage } from './obligors/obligor-page.tsx';
import { ObligorsPage } from './obligors/obligors-page.tsx';
import { CohortPage, HandledAlertsPage, RatingGapsPage } from './oversight/lists.tsx';
import { OversightPage } from './oversight/oversight-page.tsx';
import { PolicyPage } from './policy/policy-page.tsx';
import { ActionsPage } from './record/actions-page.tsx';
import { AuditPage } from './record/audit-page.tsx';
import { ApprovalsPage } from './reviews/approvals-page.tsx';
import { REVIEW_HORIZON_DAYS, ReviewsPage } from './reviews/reviews-page.tsx';
import { AccountPage } from './shell/account-page.tsx';
import type { SitePage } from './shell/shell.tsx';
import { ExplanationTab } from './subject/explanation-tab.tsx';
import { HistoryTab } from './subject/history-tab.tsx';
import { DebtTab, HoldingsTab } from './subject/holdings-tab.tsx';
import { OverviewTab } from './subject/overview-tab.tsx';
import { PerformanceTab } from './subject/performance-tab.tsx';
import { SubjectPage } from './subject/subject-page.tsx';
import type { SubjectTab } from './subject/tab.ts';
import { TimelineTab } from './subject/timeline-tab.tsx';
import { addDays } from './ui/words.ts';
import { UploadPage } from './upload/upload-page.tsx';

/** The tabs of a subject's page, in order. */
const SUBJECT_TABS: readonly SubjectTab[] = [
  { path: '', label: 'Overview', component: OverviewTab },
  { path: 'explanation', label: 'Explanation', component: ExplanationTab },
  { path: 'history', label: 'History', component: HistoryTab },
  { path: 'performance', label: 'Performance', component: PerformanceTab, kinds: ['deal'] },
  { path: 'why', label: 'Why it moved', component: WhyTab },
  { path: 'what-if', label: 'What if', component: WhatIfTab, kinds: ['fund', 'deal', 'reit'] },
  { path: 'weakest', label: 'Weak points', component: WeakestTab, kinds: ['fund', 'deal', 'reit'] },
  { path: 'peers', label: 'Peers', component: PeersTab, kinds: ['deal'] },
  { path: 'cash-flows', label: 'Cash flows', component: CashFlowsTab, kinds: ['deal'] },
  { path: 'holdings', label: 'Holdings', component: HoldingsTab, kinds: ['fund', null] },
  { path: 'loans', label: 'Loans', component: HoldingsTab, kinds: ['deal'] },
  { path: 'properties', label: 'Properties', component: HoldingsTab, kinds: ['reit'] },
  { path: 'debt', label: 'Debt', component: DebtTab, kinds: ['reit'] },
  { path: 'timeline', label: 'Timeline', component: TimelineTab },
  { path: 'inputs', label: "Analyst's inputs", component: InputsTab, kinds: ['fund', 'deal', 'reit'] },
];

/** Every page, in the order of the navigation. */
export const PAGES: readonly SitePage[] = [
  {
    path: '/alerts',
    element: <AlertsPage />,
    menu: {
      group: '',
      label: 'Alerts',
      key: 'a',
      tally: () => ['/alerts', { status: 'open' }, 'open'],
    },
  },
  {
    path: '/reviews',
    element: <ReviewsPage />,
    menu: {
      group: '',
      label: 'Reviews',
      key: 'r',
      tally: (today) => [
        '/reviews',
        { dueBy: addDays(today, REVIEW_HORIZON_DAYS) },
        `due within ${REVIEW_HORIZON_DAYS} days`,
      ],
    },
  },
  {
    path: '/approvals',
    element: <ApprovalsPage />,
    menu: { group: '', label: 'Approvals', tally: () => ['/approvals', {}, 'waiting'] },
  },
  { path: '/subjects', element: <BookPage />, menu: { group: '', label: 'Book', key: 'b' } },
  { path: '/subjects/:subjectId/:tab?', element: <SubjectPage tabs={SUBJECT_TABS} /> },
  { path: '/terms/:subjectId?', element: <TermsPage />, needs: 'ingest' },
  { path: '/obligors', element: <ObligorsPage />, menu: { group: '', label: 'Obligors', key: 'o' } },
  { path: '/obligors/:key', element: <ObligorPage /> },
  {
    path: '/matches',
    element: <MatchesPage />,
    menu: { group: '', label: 'Matches', tally: () => ['/proposed-matches', {}, 'to decide'] },
  },
  {
    path: '/upload',
    element: <UploadPage />,
    needs: 'ingest',
    menu: { group: '', label: 'Upload', key: 'u' },
  },
  { path: '/follows', element: <FollowsPage />, menu: { group: '', label: 'Following' } },
  { path: '/oversight', element: <OversightPage />, menu: { group: 'Analysis', label: 'Oversight' } },
  { path: '/oversight/ratings', element: <RatingGapsPage /> },
  { path: '/oversight/alerts', element: <HandledAlertsPage /> },
  { path: '/oversight/cohort', element: <CohortPage /> },
  { path: '/status', element: <StatusPage />, menu: { group: '', label: 'Status' } },
  { path: '/exposure', element: <ExposurePage />, menu: { group: 'Analysis', label: 'Exposure' } },
  { path: '/exposure/:by/:key', element: <GroupPage /> },
  { path: '/funds', element: <FundsPage />, menu: { group: 'Analysis', label: 'Money funds' } },
  { path: '/what-if', element: <WhatIfPage />, menu: { group: 'Analysis', label: 'What if' } },
  { path: '/weakest', element: <WeakestPage />, menu: { group: 'Analysis', label: 'Weak points' } },
  { path: '/parameters', element: <ParametersPage />, menu: { group: 'Analysis', label: 'Parameters' } },
  { path: '/policy', element: <PolicyPage />, menu: { group: 'Analysis', label: 'House policy' } },
  { path: '/as-of', element: <AsOfPage />, menu: { group: 'Record', label: 'Book on a date' } },
  { path: '/loads', element: <LoadsPage />, menu: { group: 'Record', label: 'Loads' } },
  { path: '/loads/:id', element: <LoadPage /> },
  { path: '/rating-actions', element: <ActionsPage />, menu: { group: 'Record', label: 'Rating actions' } },
  { path: '/audit', element: <AuditPage />, menu: { group: 'Record', label: 'Audit trail' } },
  { path: '/verify', element: <VerifyPage />, menu: { group: 'Record', label: 'Verify' } },
  {
    path: '/feeds',
    element: <FeedsPage />,
    needs: 'administer',
    menu: { group: 'Admin', label: 'Feeds', tally: () => ['/deliveries', { status: 'failed' }, 'failed'] },
  },
  { path: '/users', element: <UsersPage />, needs: 'administer', menu: { group: 'Admin', label: 'Users' } },
  {
    path: '/tokens',
    element: <TokensPage />,
    needs: 'administer',
    menu: { group: 'Admin', label: 'API tokens' },
  },
  { path: '/account', element: <AccountPage /> },
];
