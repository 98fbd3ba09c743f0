import { parseAnswer } from './controls.ts';

export const API = '/api/v1';

export type Query = Readonly<Record<string, string | number | boolean | undefined>>;

export interface Paged<Item> {
  readonly items: readonly Item[];
  readonly total: number;
}

export class ApiError extends Error {
  /** 0 when the server could not be reached. */
  readonly status: number;
  readonly body: unknown;

  constructor(status: number, message: string, body?: unknown) {
    super(message);
    this.status = status;
    this.body = body;
  }
}

export const hasStatus = (error: unknown, status: number): error is ApiError =>
  error instanceof ApiError && error.status === status;

/** Tags a path, so that an id with a slash or a question mark stays one segment. */
export const path = (parts: TemplateStringsArray, ...ids: readonly (string | number)[]): string =>
  String.raw(parts, ...ids.map(encodeURIComponent));

export function withQuery(route: string, query: Query = {}): string {
  const stated = Object.entries(query).filter(([, value]) => value !== undefined && value !== '');
  const text = new URLSearchParams(stated.map(([name, value]) => [name, String(value)])).toString();
  return text ? `${route}?${text}` : route;
}

let csrfToken = '';
export const keepCsrfToken = (token: string): void => void (csrfToken = token);

const bodyOf = (response: Response): Promise<unknown> =>
  response
    .text()
    .then(parseAnswer)
    .catch(() => undefined);

async function answered(route: string, init: RequestInit): Promise<Response> {
  const response = await fetch(API + route, init).catch((error: unknown) => {
    if (init.signal?.aborted) throw error;
    throw new ApiError(0, 'The server cannot be reached. Check that notchwatch is running.');
  });
  if (response.ok) return response;
  const body = await bodyOf(response);
  const stated = body instanceof Object && 'error' in body ? String(body.error) : undefined;
  throw new ApiError(response.status, stated ?? `The server answered with status ${response.status}.`, body);
}

const request = async <Answer>(route: string, init: RequestInit): Promise<Answer> =>
  (await bodyOf(await answered(route, init))) as Answer;

export async function postForFile(route: string, body: object): Promise<File> {
  const headers = { 'x-csrf-token': csrfToken, 'content-type': 'application/json' };
  const response = await answered(route, { method: 'POST', headers, body: JSON.stringify(body) });
  const name = /filename="(.+)"/.exec(response.headers.get('content-disposition') ?? '')?.[1];
  return new File([await response.blob()], name ?? 'export');
}

export const get = <Answer>(route: string, query?: Query, signal?: AbortSignal): Promise<Answer> =>
  request(withQuery(route, query), { signal });

export function send<Answer>(
  method: 'POST' | 'PUT' | 'PATCH' | 'DELETE',
  route: string,
  body?: object,
  signal?: AbortSignal,
): Promise<Answer> {
  const json = body !== undefined && !(body instanceof FormData);
  return request(route, {
    method,
    signal,
    headers: { 'x-csrf-token': csrfToken, ...(json && { 'content-type': 'application/json' }) },
    body: json ? JSON.stringify(body) : (body as FormData | undefined),
  });
}

export const post = <Answer>(route: string, body?: object): Promise<Answer> => send('POST', route, body);
