const RELIABLE =
  'A reliable role never crashes, so nobody needs a crash branch for it. Any other role may crash at any moment.';
const TYPE = 'Declares an opaque payload type: it has a name, and fits only itself.';

/** What the keywords mean, for hovers and completion. Backticks mark code. */
export const KEYWORD_MEANINGS: ReadonlyMap<string, string> = new Map([
  ['import', "Makes every top-level name of another file visible here. The path starts from this file's folder."],
  ['type', TYPE],
  ['data', TYPE],
  ['sig', TYPE],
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
    'A participant of the protocol. It may crash at any moment unless it is marked `reliable`, and then stays down.',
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
    '`local Role { … }` says what one role does. `local Name at Role { … }` is a named block, which that role enters with `do Name;`.',
  ],
  [
    'choice',
    'The role after `at` picks one branch. Every branch starts with a message from that role, or with its `crash`, and the labels differ.',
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
