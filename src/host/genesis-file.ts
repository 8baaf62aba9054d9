import { genesisState } from '../ledger/genesis-state.js';
import { protocolError } from '../protocol/error-codes.js';
import { StipulaError } from '../protocol/errors.js';
import { readGenesis, type Genesis } from '../protocol/blocks/genesis.js';
import { parseJson } from '../protocol/encoding/json.js';
import { readTextFile } from '../system/files.js';

/** Also checks the amounts, which only the making of the first state does. */
export function checkGenesis(value: unknown): Genesis {
  const genesis = readGenesis(value);
  genesisState(genesis);
  return genesis;
}

export async function readGenesisFile(path: string): Promise<Genesis> {
  const text = await readTextFile(path);
  try {
    return checkGenesis(parseJson(text));
  } catch (error) {
    if (!(error instanceof StipulaError)) throw error;
    const remedy = "A genesis file is what stipula genesis writes. Each of the chain's nodes has a copy in its folder.";
    throw protocolError('INVALID_GENESIS', `${path}: ${error.message}\n${remedy}`);
  }
}
