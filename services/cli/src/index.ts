export { loadConfig, type Config } from './config.ts';
export { connectionOver, type Connection } from './connection/connection.ts';
export { localTransport } from './connection/local.ts';
export { loadDemo } from './demo/load-demo.ts';
export { provideToken, serveApi } from './listen.ts';
export { eventSchemas } from './operations/event-schemas.ts';
export { openRuntime, startPipeline, type Pipeline } from './pipeline.ts';
