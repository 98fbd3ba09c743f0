export { connectionOver, type Connection } from './connection/connection.ts';
