export { connectionOver, type Connection } from './connection/connection.ts';
export { eventSchemas } from './operations/event-schemas.ts';
