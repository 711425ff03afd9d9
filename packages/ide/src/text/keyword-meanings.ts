const RELIABLE =
  'A reliable role never crashes, so nobody needs a crash branch for it. Any other role may crash at any moment.';
const TYPE = 'Declares an opaque payload type: it has a name, and fits only itself.';

/** What the keywords mean, for hovers and completion. Backticks mark code. */
export const KEYWORD_MEANINGS: ReadonlyMap<string, string> = new Map([
  [
    'import',
    "Makes every top-level name of another file visible here. The path starts from this file's folder. `import a.b.C;` names a Scribble module, whose names are then written `a.b.C.Name`.",
  ],
  ['type', TYPE],
  ['data', TYPE],
  ['sig', 'Names a message. As a parameter of a protocol, it stands for the message that `do` gives.'],
  [
    'protocol',
    'Says what each role sends and receives: in one `local` block for each role, or, if it is global, for all at once.',
  ],
  [
    'global',
    'A global protocol describes all roles at once. It is projected to a local type for each role, and then checked.',
  ],
  ['aux', 'An auxiliary protocol is a part that others run with `do`. It is not checked on its own.'],
  [
    'role',
    'A participant of the protocol. It may crash at any moment unless it is marked `reliable`, and then stays down. `role Voter[N]` is a family, `Voter[1]` to `Voter[N]`.',
  ],
  ['reliable', RELIABLE],
  ['safe', `nuScr's word for \`reliable\`. ${RELIABLE}`],
  [
    'tolerates',
    'Bounds how many roles crash in one run. Without it, any number of the roles that are not `reliable` may.',
  ],
  [
    'ensures',
    'Lists the properties that must hold under every possible crash. Left out, they are `deadlock-free` and `live`. `safe` is always required.',
  ],
  [
    'local',
    '`local Role { … }` says what one role does. `local Name at Role { … }` is a named block, which that role enters with `do Name;`. In `local Voter[i]`, i is the number of the member; `local Name[i] at Role` is built once for each value of i.',
  ],
  [
    'choice',
    'The role after `at` picks one branch. Every branch starts with a message from that role, or with its `crash`, and no two have the same receiver and label. With several receivers, the role first chooses one, without knowing who is ready.',
  ],
  [
    'or',
    'Starts another branch of a `choice`. What follows the last branch continues every branch that reaches its closing brace.',
  ],
  [
    'to',
    'Names the receiver. A send needs no crash branch: a message to a crashed role is lost, and the sender goes on.',
  ],
  [
    'from',
    'Names the sender. Its receiver waits for it, and so needs a `crash` branch unless the sender is `reliable`.',
  ],
  [
    'crash',
    'Detects that the peer has crashed: this branch is taken only then. It has no payload and cannot be sent. A role that waits for nothing but a crash may wait for ever, and that is no deadlock.',
  ],
  ['rec', 'Names a loop, to whose start `continue` goes back. Reaching the closing brace leaves the loop.'],
  ['μ', 'Names a loop: where the variable stands, the type starts again from here. Also written `rec`.'],
  ['continue', 'Goes back to the start of the `rec` of that name.'],
  [
    'do',
    'Carries on as a named block of the same role, or as another global protocol, whose roles are given by position.',
  ],
  ['end', 'Finishes here, whatever follows the enclosing blocks.'],
  [
    'const',
    'Names an integer that is known before the check. `--set N=50` replaces it, and a verdict is for the size that was checked.',
  ],
  [
    'for',
    '`for i in a..b` repeats what follows once for each i from a to b, both included; not at all if b is less than a. It is unrolled before the check.',
  ],
  [
    'if',
    'Keeps one of its blocks. In a protocol, or with only indices and constants in its condition, it is decided before the check. For what a role decides as it runs, use `choice`.',
  ],
  [
    'try',
    'Each receive inside, through `do` too, gets a crash branch from the handlers that follow. A crash branch that is written out wins, then the innermost handler.',
  ],
  [
    'on',
    'A handler: what a role does when it detects one of these crashes inside the `try`. It then goes on after the whole statement. A handler is not covered by its own `try`.',
  ],
  [
    'rule',
    'A property of your own, about which messages and crashes happen and in what order. It is always required, under every possible crash.',
  ],
  [
    'never',
    'The rule holds if on no run all of these events happen while it is armed. It is armed from the start, or by `after`.',
  ],
  ['possibly', 'The rule holds if on some run all of these events happen while it is armed. That run is its witness.'],
  ['eventually', 'The rule holds if on every fair run, each time that it is armed, this event comes later.'],
  ['after', 'This event arms the rule. Without `after`, it is armed from the start.'],
  ['until', 'This event disarms the rule, and clears what it has seen. `after` may arm it again.'],
  ['sent', 'The event is the sending of this message, whether or not it arrives. Without `sent`, it is the receiving.'],
  [
    'queues',
    'Gives each ordered pair of roles a first-in, first-out queue of this capacity, so that a send need not wait for its receive. The default is 0: no queues.',
  ],
  ['unbounded', 'Queues of any length. That is undecidable in general, so the verdict may be `unknown`.'],
  [
    'volatile',
    'When a role crashes, the last messages that it sent may be lost too, if they are still unread: they were in the buffers of its machine.',
  ],
  ['module', 'Names this Scribble module. The name should fit the path: `a.b.C` lies in `a/b/C.scr`.'],
  [
    'as',
    'Gives another name to a module, a role or a parameter. In a `do`, it says which parameter an argument is for.',
  ],
  ['process', 'A program that plays roles through its endpoints, and is checked against their protocols.'],
  ['send', '`send c[Peer] label(values);` sends on the endpoint `c`. If the peer has crashed, the message is lost.'],
  [
    'receive',
    '`receive c[Peer] { … }` waits on the endpoint `c`. It needs a branch for every label that the protocol lists, `crash` included.',
  ],
  ['new', '`new s: Protocol;` starts a session, with an endpoint `s[Role]` for each role. The protocol must be safe.'],
  ['par', 'Runs its parts side by side. Each endpoint goes to the one part that uses it.'],
  ['and', 'Starts another part of a `par`.'],
  ['let', 'Binds a variable. It lasts along every path that follows, past the end of its block too.'],
  ['print', 'Shows values when the process is run.'],
  ['!', 'Marks an entry that may crash. In this notation every other entry is reliable.'],
  ['⊕', 'Sends one of these labels to this role; the sender picks. Also written `(+)`.'],
  ['&', 'Receives one of these labels from this role; the sender picks.'],
]);

/** The words that mean something else in a rule. */
const MEANINGS_IN_RULES: ReadonlyMap<string, string> = new Map([
  ['or', 'Either event. Beside `and` it needs parentheses.'],
  ['and', 'Both events, in any order, while the rule is armed.'],
  ['from', 'Only messages from this role count; of a family, from any member. Left out, the sender may be anyone.'],
  ['to', 'Only messages to this role count; of a family, to any member. Left out, the receiver may be anyone.'],
  ['crash', '`crash from P to Q` is the event that Q detects the crash of P. For the crash itself, write `P crashes`.'],
  ['crashes', 'The event that this role crashes; of a family, any member.'],
  ['for', '`for i in a..b`: the rule must hold for each i from a to b, both included.'],
]);

/** The words that are explained with the one before them. */
const LED_BY: ReadonlyMap<string, string> = new Map([
  ['in', 'for'],
  ['else', 'if'],
]);

/** What a keyword means in a statement or a clause that starts with the word `opener`. */
export function meaningOf(word: string, opener = ''): string | undefined {
  if (opener === 'on' || (opener === 'tolerates' && word.startsWith('crash'))) return KEYWORD_MEANINGS.get(opener);
  const key = LED_BY.get(word) ?? word;
  return (opener === 'rule' ? MEANINGS_IN_RULES.get(key) : undefined) ?? KEYWORD_MEANINGS.get(key);
}
