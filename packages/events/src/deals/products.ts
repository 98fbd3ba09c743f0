/** What decides a product's quantitative result. "analyst" products have their models in other publications. */
export type ProductModel = 'pool' | 'real-estate' | 'single-credit' | 'analyst';

const securitization = (model: ProductModel) => ({ group: 'asset-securitization', model }) as const;
const other = (model: ProductModel) => ({ group: 'other-structured-finance', model }) as const;

/** The products of JCR's general methodology, in the groups of its section 2 and footnote 3. */
export const PRODUCTS = {
  leases: securitization('pool'),
  'auto-loans': securitization('pool'),
  'auto-leases': securitization('pool'),
  'installment-receivables': securitization('pool'),
  'consumer-loans': securitization('pool'),
  'sme-loans': securitization('pool'),
  'trade-receivables': securitization('pool'),
  'medical-receivables': securitization('pool'),
  'housing-loans': securitization('pool'),
  'synthetic-cdo': securitization('pool'),
  clo: securitization('pool'),
  'abcp-partially-supported': securitization('pool'),
  'real-estate': securitization('real-estate'),
  'real-estate-development': securitization('analyst'),
  'future-flow': securitization('analyst'),
  'whole-business': securitization('analyst'),
  'credit-linked': securitization('single-credit'),
  'other-securitization': securitization('analyst'),
  'abcp-fully-supported': other('single-credit'),
  repackaged: other('single-credit'),
  'project-finance': other('analyst'),
  'ship-finance': other('analyst'),
  'aviation-finance': other('analyst'),
  'asset-based-lending': other('analyst'),
  eetc: other('analyst'),
  'j-reit': other('analyst'),
  'infrastructure-fund': other('analyst'),
  other: other('analyst'),
} as const;

export type Product = keyof typeof PRODUCTS;

/** A deal that names no product is a pool of receivables. */
export const modelOf = (product: Product | undefined): ProductModel =>
  product ? PRODUCTS[product].model : 'pool';
