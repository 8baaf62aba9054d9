// The routes with all that they take and give, read from the API's own description, and the metrics.
import { ROUTES } from '../../src/api/dispatch.js';
import { Metrics } from '../../src/api/metrics.js';
import { Quotas } from '../../src/api/quotas.js';

/** Every member at any depth, as in `items[].state`, and every fixed value. A named shape is listed under its name. */
function membersOf(schema, path = ''): string[] {
  if (typeof schema !== 'object') return [];
  const { $ref, properties = {}, items, additionalProperties, anyOf = [], oneOf = [] } = schema;
  const values = schema.enum ?? ('const' in schema ? [schema.const] : []);
  const kind = properties.type?.const;
  const within = kind ? `${path}(${kind})` : path;
  return [
    ...($ref ? [`${path} as ${$ref.split('/').at(-1)}`.trim()] : []),
    ...values.map((value) => `${path} = ${value}`),
    ...Object.entries(properties).flatMap(([name, member]) => {
      const place = within ? `${within}.${name}` : name;
      return [place, ...membersOf(member, place)];
    }),
    ...membersOf(items, `${path}[]`),
    ...membersOf(additionalProperties, `${path}.*`),
    ...[...anyOf, ...oneOf].flatMap((option) => membersOf(option, path)),
  ];
}

function operationLines(route: string, { parameters, responses }): string[] {
  const [{ schema }] = Object.values(responses[200].content);
  return [
    route,
    ...parameters.flatMap(({ name, schema }) => [name, ...membersOf(schema, name)]).map((it) => `${route} takes ${it}`),
    ...membersOf(schema).map((member) => `${route} gives ${member}`),
  ];
}

export function apiLines(): string[] {
  const { paths, components } = JSON.parse(ROUTES.find(({ path }) => path === '/openapi.json').handle().text);
  const { registry } = new Metrics({ onBlock: () => undefined }, new Quotas());
  return [
    ...Object.entries(paths).flatMap(([path, operations]) =>
      Object.entries(operations).flatMap(([method, operation]) =>
        operationLines(`${method.toUpperCase()} ${path.replace(/\{(\w+)\}/g, ':$1')}`, operation),
      ),
    ),
    ...Object.entries(components.schemas).flatMap(([name, schema]) =>
      membersOf(schema).map((member) => `shape ${name} has ${member}`),
    ),
    ...registry.getMetricsAsArray().map(({ name }) => `metric ${name}`),
  ];
}
