/** The same fields but for those of empty cells, so that a table gives what the equivalent JSON would. */
export const withoutEmpty = <Fields extends object>(fields: Fields): Fields =>
  Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined)) as Fields;
