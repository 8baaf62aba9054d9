// The API's description, made from the schemas that check what comes in and type what goes out.
import * as z from 'zod';
import { heightParameters } from './parameters.js';
import { isInPath, route, TextAnswer, type Route } from './route.js';
import { errorAnswer } from '../shapes/entries.js';

type JsonSchema = Record<string, unknown>;

const COMPONENTS = '#/components/schemas/';

const HEADERS = {
  'Stipula-Height': { description: 'The block whose state was read.', schema: { type: 'integer' } },
  'Stipula-Chain': { description: 'The chain id.', schema: { type: 'string' } },
};

/** Converts schemas one by one, and gathers those that have a name as components. */
class Schemas {
  readonly components: Record<string, JsonSchema> = {};

  of(shape: z.ZodType): JsonSchema {
    const options = { io: 'input', unrepresentable: 'any' } as const;
    const text = JSON.stringify(z.toJSONSchema(z.tuple([shape]), options)).replaceAll('#/$defs/', COMPONENTS);
    const { prefixItems, $defs } = JSON.parse(text) as {
      prefixItems: [JsonSchema];
      $defs?: Record<string, JsonSchema>;
    };
    Object.assign(this.components, $defs);
    return prefixItems[0];
  }
}

function operationOf(route: Route, schemas: Schemas): object {
  const parameters = Object.entries({ ...route.parameters, ...heightParameters }).map(([name, shape]) => {
    const { description, default: _, ...schema } = schemas.of(shape as z.ZodType);
    const required = isInPath(route, name);
    return { name, in: required ? 'path' : 'query', required, description, schema };
  });
  const content = (shape: z.ZodType, type = 'application/json'): object => ({ [type]: { schema: schemas.of(shape) } });
  const answers = Object.entries({ 200: route.summary, ...route.also }).map(
    ([status, description]): [string, object] => [
      status,
      { description, headers: HEADERS, content: content(route.answer, route.contentType) },
    ],
  );
  const refusal = { description: 'A refusal. 429 and 503 come with `Retry-After`.', content: content(errorAnswer) };
  return {
    operationId: route.name,
    summary: route.summary,
    description: route.description,
    parameters,
    requestBody: route.body && { required: true, content: content(route.body) },
    responses: { ...Object.fromEntries(answers), default: refusal },
  };
}

function describeApi(routes: readonly Route[]): object {
  const schemas = new Schemas();
  const paths: Record<string, Record<string, object>> = {};
  for (const each of routes) {
    const operations = (paths[each.path.replace(/:(\w+)/g, '{$1}')] ??= {});
    operations[each.method ? 'post' : 'get'] = operationOf(each, schemas);
  }
  const info = { title: 'Stipula node', version: '1', description: 'All that is on the ledger can be read by anyone.' };
  return { openapi: '3.1.0', info, paths, components: { schemas: schemas.components } };
}

export function withDescription(routes: readonly Route[]): Route[] {
  let text: string | undefined;
  const all: Route[] = [
    ...routes,
    route({
      path: '/openapi.json',
      name: 'getDescription',
      summary: 'This description',
      parameters: {},
      answer: z.looseObject({ openapi: z.string() }),
      stateless: true,
      handle: () => new TextAnswer((text ??= JSON.stringify(describeApi(all)))),
    }),
  ];
  return all;
}
