import multipart from '@fastify/multipart';
import { field } from '@notchwatch/events';
import {
  columnMappingSchema,
  fileSampleSchema,
  LIMITS,
  readOptionsSchema,
  sampleRequestSchema,
  type ColumnMapping,
  type FileOptions,
} from '@notchwatch/readers';
import { CodedError } from '@notchwatch/runtime';
import { flag, receiptSchema, type FileSource } from '@notchwatch/workflow';
import type { FastifyRequest } from 'fastify';
import { z } from 'zod';
import type { Routes } from '../context.ts';
import { FORM_LIMITS } from '../limits.ts';
import { sentBy, takeBodiesAsBytes, withStatus } from '../receipts.ts';
import { routesOn } from '../route.ts';

const querystring = readOptionsSchema.extend({
  name: field.name.default('upload').describe("the file's name, when the body is the file itself"),
  dryRun: flag.describe('store nothing, and say what would follow'),
  replace: flag.describe('put back in force the repeats that have been replaced or retracted'),
  skipRefused: flag.describe('store the good files although others are refused'),
  wait: flag.describe('answer only when rescoring and alerts are done'),
});

const uploaded = (name: string, bytes: Uint8Array, options?: FileOptions): FileSource => ({
  options,
  name: field.name.catch('upload').parse(name),
  read: async () => bytes,
  peek: async () => bytes,
});

function jsonIn<Value>(schema: z.ZodType<Value>, value: unknown, refusal: string): Value {
  try {
    return schema.parse(typeof value === 'string' ? JSON.parse(value) : value);
  } catch {
    throw new CodedError('invalid-request', refusal);
  }
}

/** The form's parser throws plain errors, which are the sender's fault and not ours. */
async function* formParts(request: FastifyRequest) {
  try {
    yield* request.parts();
  } catch (error) {
    if (!(error instanceof Error) || 'statusCode' in error) throw error;
    throw new CodedError('invalid-request', `The form cannot be read: ${error.message}`);
  }
}

async function partsOf(request: FastifyRequest): Promise<{ files: FileSource[]; mappings: ColumnMapping[] }> {
  const files: FileSource[] = [];
  const mappings: ColumnMapping[] = [];
  let size = 0;
  let options: FileOptions | undefined;
  for await (const part of formParts(request)) {
    if (part.type === 'file') {
      const bytes = await part.toBuffer();
      size += bytes.length;
      if (size > LIMITS.unpackedBytes)
        throw new CodedError(
          'too-large',
          `One upload may hold ${LIMITS.unpackedBytes / 2 ** 20} MiB. Send the files in several.`,
        );
      files.push(uploaded(part.filename, bytes, options));
      options = undefined;
    } else if (part.fieldname === 'mapping')
      mappings.push(
        jsonIn(columnMappingSchema, part.value, 'mapping: must be JSON with name, table and columns'),
      );
    else if (part.fieldname === 'options')
      options = jsonIn(readOptionsSchema.strict(), part.value, 'options: must be JSON with reading options');
    else
      throw new CodedError(
        'invalid-request',
        `${part.fieldname}: a form takes only files, "mapping" and "options"; the options of the whole upload go in the query string`,
      );
  }
  if (options)
    throw new CodedError('invalid-request', 'options: must come before the file that they are for');
  return { files, mappings };
}

export const uploadRoutes: Routes = async (api, { ingestion }) => {
  const { ingest, act } = routesOn(api);
  takeBodiesAsBytes(api);
  await api.register(multipart, {
    preservePath: true,
    limits: FORM_LIMITS,
  });

  ingest('POST /uploads', 'Store files')
    .note(
      'The body is one file, or a multipart form of files and optional "mapping" fields. An "options" field holds reading options, as JSON, for the next file alone. If one file is refused, none is stored.',
    )
    .alsoAnswers(422)
    .takes({ querystring, bodyLimit: LIMITS.fileBytes })
    .answers(receiptSchema, async (request, reply) => {
      const { name, dryRun, replace, skipRefused, wait, ...options } = request.query;
      const raw = z.instanceof(Uint8Array).safeParse(request.body).data;
      const { files, mappings } = request.isMultipart()
        ? await partsOf(request)
        : { files: raw ? [uploaded(name, raw)] : [], mappings: [] };
      if (files.length === 0) throw new CodedError('invalid-request', 'The request holds no file.');
      const mode = { dryRun, replace, skipRefused, wait, ...sentBy(request.caller) };
      return withStatus(reply, await ingestion.files(files, { ...options, mappings }, mode));
    });

  act('POST /uploads/sample', "Show a table's first rows and how they are read, and store nothing")
    .note('The body is a multipart form of one file, and optionally a "mapping" to try on it.')
    .takes({ querystring: readOptionsSchema.extend(sampleRequestSchema.shape), bodyLimit: LIMITS.fileBytes })
    .answers(fileSampleSchema, async (request) => {
      const { part, headerRow, table, ...options } = request.query;
      const { files = [], mappings = [] } = request.isMultipart() ? await partsOf(request) : {};
      const [file] = files;
      if (!file || files.length > 1)
        throw new CodedError('invalid-request', 'The request must be a form that holds one file.');
      return ingestion.sample(
        { name: file.name, bytes: await file.read() },
        { part, headerRow, table },
        { ...options, ...file.options, mappings },
      );
    });
};
