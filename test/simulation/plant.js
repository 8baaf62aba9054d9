// Plants one bug in the product's source text as it is compiled, to see whether the simulator finds it:
//
//   PLANT='an ignored lock' npm run simulate
const BUGS = {
  'a lowered quorum': [
    'src/protocol/blocks/block.ts',
    'Math.floor((2 * validatorCount) / 3) + 1',
    'Math.ceil(validatorCount / 2)',
  ],
  'an ignored lock': ['src/consensus/rules.ts', 'const free = !locked ||', 'const free = true ||'],
  'a skipped sync before voting': ['src/node/sequencing/outbox.ts', 'store.synced()', 'Promise.resolve()'],
  'requests in the order of arrival': [
    'src/node/requests/turns.ts',
    'Math.floor(mostOf(request, used) / NODE_LIMITS.turn)',
    '0',
  ],
  'blocks asked of the highest claim alone': [
    'src/node/sync/sources.ts',
    'const good = this.inGoodStanding(all)',
    'const good = all.toSorted((a, b) => b.height - a.height).slice(0, 1)',
  ],
  'a height left open': [
    'src/node/sequencing/height.ts',
    'closesHeights: chain.rules.allowsEmptyBlocks',
    'closesHeights: false',
  ],
  'deadlines dropped for want of room': [
    'src/ledger/deadlines.ts',
    'return noteBacklog(instance);',
    'return void deadlines.splice(0);',
  ],
};

/** Gives an `edit` for `compile`. */
export function plant(bug) {
  if (!Object.hasOwn(BUGS, bug)) throw new Error(`PLANT must be one of: ${Object.keys(BUGS).join('; ')}.`);
  const [file, sound, broken] = BUGS[bug];
  return (source, url) => {
    if (!url.endsWith(file)) return source;
    if (!source.includes(sound)) throw new Error(`${file} no longer holds "${sound}".`);
    return source.replaceAll(sound, broken);
  };
}
