/** PostgreSQL advisory lock numbers. Processes of different releases share them, so never renumber one. */
export const LOCKS = {
  migrations: 7_310_001,
  /** Exclusive while a shared fact marks its dependants; shared while a subject takes on new dependencies. */
  dependencies: 7_310_002,
  /** Shared by every process that is using an embedded instance. */
  embeddedUsers: 7_310_003,
  /** Held from adding to the audit trail until the commit. Take no other lock after it. */
  auditTrail: 7_310_004,
  /** Exclusive while events are retracted; shared while a load counts on repeats. Taken before any other. */
  retractions: 7_310_005,
  /** Exclusive while the learning of ratings is turned on or off; shared while a load acts on that setting. */
  learning: 7_310_011,
  /** Held by a load from learning the ratings in its reports until its commit. */
  learners: 7_310_021,
  /** Held by a load from counting the LEIs in its reports until its commit. */
  namesakes: 7_310_014,
  /** Held by the one process that is fetching from EDGAR. */
  following: 7_310_010,
} as const;
