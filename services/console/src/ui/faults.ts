/** A refusal that says which fields are wrong. Each is named as its control is, or by a path such as "tranches/0/balance". */
export class FieldFaults extends Error {
  readonly faults: readonly (readonly [field: string, message: string])[];

  constructor(...faults: (readonly [field: string, message: string])[]) {
    super(faults.map(([field, message]) => (field ? `${field}: ${message}` : message)).join('\n'));
    this.faults = faults;
  }
}
