const SAMPLES = { int: 1, real: 0.5, bool: true, string: 'text', unit: null };

/** Plays a role by chance. Before an action it may pause, and if it may crash, throw or abort. */
export function playAtRandom(roles, { states, roles: all }, role, seat, seed) {
  const below = (count) => (seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) * 2 ** -32 * count;
  const pick = (items) => items[Math.floor(below(items.length))];
  const { start, reliable } = all.find(({ name }) => name === role);
  const abort = new AbortController();

  async function player(state) {
    for (let place = start; state.at !== 'end';) {
      if (below(4) < 1) await new Promise(setImmediate);
      if (!reliable && below(20) < 1) throw new Error('planned');
      if (!reliable && below(20) < 1) abort.abort(new Error('planned'));
      if (states[place][1] === 'choose') place = pick(states[place].slice(3))[2];
      const [, kind, peer, ...branches] = states[place];
      let branch = pick(branches);
      if (kind === 'send') {
        state = await state.send(peer, branch[0], ...branch[1].map((type) => SAMPLES[type]));
      } else if (branches.length === 1 && branch[0] === 'crash') {
        state = (await state.watch(peer)).next;
      } else {
        const got = await state.receive(peer);
        branch = branches.find(([label]) => label === got.label);
        state = got.next;
      }
      place = branch[2];
    }
    return state;
  }
  return roles[role].play(seat, player, { signal: abort.signal });
}

export const outcomeOf = (play) =>
  play.then(
    () => 'finished',
    (error) => error.code ?? error.message,
  );
