/** An invented example of each of our own tables. The first line is the header, and no cell holds a comma. */
const EXAMPLES: Readonly<Record<string, string>> = {
  holdings: `fund_id,as_of,security_id,issuer,lei,instrument_type,rating,agency,market_value,par_value,currency,maturity_date,reset_date
F1,2026-11-30,CP-1,Harbor Funding,,commercial-paper,P-1,Moody's,4985000,5000000,USD,2027-01-15,
F1,2026-11-30,FRN-2,Quay Bank,,bond,Aa3,Moody's,2000000,2000000,USD,2027-03-04,2026-12-04
F1,2026-11-30,,,,cash,,,50000,,USD,,`,
  investors: `fund_id,as_of,investor,amount,channel,affiliated
F1,2026-11-30,Alder Pension,900000,Portal One,no`,
  'liquidity-lines': `fund_id,as_of,provider,undrawn,rating,agency
F1,2026-11-30,Quay Bank,250000,Aa3,Moody's`,
  liquidity: `fund_id,as_of,date,daily_liquidity,weekly_liquidity
F1,2026-11-30,2026-11-27,0.3,0.48`,
  'rating-changes': `date,agency,issuer,lei,rating,watch,rating_class,security_id
2026-12-01,Moody's,Quay Bank,,A1,negative,senior-unsecured,`,
  obligors: `name,lei,cik,cusip_prefixes,aliases,parent,country,industry
Quay Bank,,,74800Q,Quay Banking Corp; Quay NA,Quay Group,US,Banks`,
  book: `subject_id,name,methodology,tranche_id,assigned_rating,last_review_date,owner
F1,Harbor Prime,moodys-mmf,,Aaa-mf,2026-03-02,Funds desk
D1,Pier Loans 1,jcr-sf,A,AAA,2026-05-01,Deals desk`,
  'loan-tape': `deal_id,as_of,obligor,balance,pd,industry,region,term_months,status,days_past_due
D1,2026-11-30,Alder Mills,30000000,0.006,Machinery,Kanto,48,current,0
D1,2026-11-30,Birch Foods,50000000,0.0096,Food,Kansai,36,current,0`,
  'servicer-report': `deal_id,as_of,pool_balance,cumulative_defaults,recoveries,delinquent_balance,delinquent_30,delinquent_60,delinquent_90,opening_balance,principal_collected,prepayments,interest_collected,purchases,removals,excess_spread,reserve_draw,liquidity_drawn,cash_reserve,tranche_A_balance,tranche_B_balance
D1,2026-11-30,80000000,0,0,0,0,0,0,82000000,2000000,300000,205000,0,0,60000,0,0,1000000,64000000,16000000`,
  'static-pools': `deal_id,as_of,vintage,mob_6,mob_12,mob_18,mob_24
D1,2026-11-30,2023,0.0025,0.0063,0.0101,0.0131
D1,2026-11-30,2024,0.0021,0.0052,0.0084,`,
  'monthly-defaults': `deal_id,as_of,month,opening_balance,defaults
D1,2026-11-30,2026-10-31,900000000,600000
D1,2026-11-30,2026-11-30,910000000,750000`,
  'reit-properties': `reit_id,as_of,property,location,use,acquisition_price,appraisal_value,built_year,pml,occupancy,main_tenant,main_tenant_share
R1,2026-09-30,Quay Tower,Tokyo,office,32000000000,35500000000,2012,0.031,0.984,Alder Mills,0.35`,
  'reit-financials': `reit_id,as_of,months,rental_revenue,property_expenses,depreciation,capex,management_fees,interest_expense,cash,tenant_deposits,total_debt,total_assets
R1,2026-09-30,6,1000000000,300000000,160000000,80000000,90000000,70000000,1500000000,1600000000,15000000000,34000000000`,
  'reit-debt': `reit_id,as_of,lender,kind,balance,maturity_date,rate,rate_type,secured
R1,2026-09-30,Quay Bank,loan,15000000000,2029-05-31,0.0088,fixed,no`,
};

export const TEMPLATE_TABLES = Object.keys(EXAMPLES);

export const usualColumnsOf = (table: string): string[] => EXAMPLES[table]?.split('\n')[0]?.split(',') ?? [];

/** A table with its usual columns: only the header, or with invented rows. */
export async function templateOf(table: string, form: 'csv' | 'xlsx', filled: boolean): Promise<Uint8Array> {
  const lines = (EXAMPLES[table] ?? '').split('\n').slice(0, filled ? undefined : 1);
  if (form === 'csv') return Buffer.from(`${lines.join('\n')}\n`);
  const { utils, write } = await import('@e965/xlsx');
  const rows = lines.map((line) =>
    line.split(',').map((cell) => (/^[\d.]+$/.test(cell) ? Number(cell) : cell || null)),
  );
  const sheet = utils.aoa_to_sheet(rows);
  sheet['!cols'] = rows[0]?.map((heading) => ({ wch: Math.max(String(heading).length + 2, 16) }));
  const book = utils.book_new();
  utils.book_append_sheet(book, sheet, table);
  return write(book, { type: 'buffer', bookType: 'xlsx' }) as Uint8Array;
}
