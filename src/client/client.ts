import { agree, prepareAgreement } from './actions/agree.js';
import { attach } from './actions/attach.js';
import { call, prepareCall } from './actions/call.js';
import { deploy, prepareDeploy } from './actions/deploy.js';
import { exportRecord } from './actions/export-record.js';
import { faucet } from './actions/faucet.js';
import { govern } from './actions/govern.js';
import { issue } from './actions/issue.js';
import { merge, prepareMerge } from './actions/merge.js';
import { mint } from './actions/mint.js';
import { prepare } from './actions/prepare.js';
import { getAccount, getAsset, getContract, getGenesis, getInstance, idInPath } from './actions/queries.js';
import { simulate } from './actions/simulate.js';
import { getRequest, send, submit, wait } from './actions/submit.js';
import { subscribe } from './actions/subscribe.js';
import { traceSeal } from './actions/trace-seal.js';
import { warp } from './actions/warp.js';
import { Connection, type ClientOptions } from './connection/connection.js';
import { asClientError } from './errors.js';
import type { Client } from './interface.js';
import { PARAMETERS } from './parameters.js';
import { check, checkParameters, RULES } from './rules.js';

/** Checks one argument of a method. */
type Guard = (argument: unknown) => void;

const named =
  (method: keyof typeof PARAMETERS): Guard =>
  (parameters) =>
    checkParameters(method, PARAMETERS[method], parameters);
const single =
  (kind: keyof typeof RULES): Guard =>
  (value) =>
    check(`The ${kind}`, value, RULES[kind]);

/**
 * @example
 * const client = createClient({ nodes: ['http://127.0.0.1:7400', 'http://127.0.0.1:7401'] });
 */
export function createClient(options: ClientOptions): Client {
  named('createClient')(options);
  const connection = new Connection(options);
  const bound =
    <Given extends unknown[], Result>(
      action: (connection: Connection, ...given: Given) => Promise<Result>,
      ...guards: Guard[]
    ) =>
    async (...given: Given): Promise<Result> => {
      try {
        guards.forEach((guard, index) => guard(given[index]));
        return await action(connection, ...given);
      } catch (error) {
        throw asClientError(error);
      }
    };
  return {
    get chainId() {
      return connection.seen.chainId;
    },
    get height() {
      return connection.seen.height;
    },
    status: () => connection.ask('/v1/status', { anyHeight: true }),
    genesis: bound(getGenesis),
    block: bound((_, height) => connection.ask(`/v1/blocks/${height}`), single('height')),
    blocks: (query) => connection.ask('/v1/blocks', { query }),
    account: bound(getAccount, single('address')),
    asset: bound(getAsset, single('symbol')),
    assets: (query) => connection.ask('/v1/assets', { query }),
    contract: bound(getContract),
    contracts: (query) => connection.ask('/v1/contracts', { query }),
    instance: bound(getInstance),
    instances: (query) => connection.ask('/v1/instances', { query }),
    history: async (id, query) => connection.ask(`/v1/instances/${idInPath(id)}/history`, { query }),
    requestStatus: bound(getRequest),
    lookUp: async (id) => connection.ask(`/v1/ids/${idInPath(id)}`),
    traceSeal: bound(traceSeal),
    exportRecord: bound(exportRecord),
    subscribe: bound(subscribe, named('subscribe')),
    deploy: bound(deploy, named('deploy')),
    agree: bound(agree, named('agree')),
    call: bound(call, named('call')),
    issue: bound(issue, named('issue')),
    mint: bound(mint, named('mint')),
    merge: bound(merge, named('merge')),
    govern: bound(govern, named('govern')),
    faucet: bound(faucet, named('faucet')),
    warp: bound(warp, named('warp')),
    prepare: bound(prepare, named('prepare')),
    prepareDeploy: bound(prepareDeploy, named('prepareDeploy')),
    prepareAgreement: bound(prepareAgreement, named('prepareAgreement')),
    prepareCall: bound(prepareCall, named('prepareCall')),
    prepareMerge: bound(prepareMerge, named('prepareMerge')),
    attach: bound(attach, single('request')),
    simulate: bound(simulate, single('request')),
    submit: bound(submit, single('request'), named('submit')),
    send: bound(send, single('request')),
    wait: bound(wait, single('id'), named('wait')),
  };
}
