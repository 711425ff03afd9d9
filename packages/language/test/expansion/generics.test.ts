import assert from 'node:assert/strict';
import { localType, messagesOf, typed } from '../support/files.js';

const scribble = (body: string) => ({
  'a.scr': `type <java> "x.Item" from "x.jar" as Item; sig <java> "x.Hi" from "x.jar" as Hi;
    global protocol P(role A, role B) { ${body} }
    aux global protocol Send<sig M, type T>(role X, role Y) { M from X to Y; M(T) from Y to X; }
    aux global protocol Twice<sig M as Message>(role X as From, role Y) { do Send<Message, int>(From, Y); Message from X to Y; }`,
});

describe('generic protocols', () => {
  it('fills in messages and types', () => {
    assert.deepEqual(typed(scribble('do Send<m(int), Item>(A, B);')), []);
    assert.equal(localType(scribble('do Send<m(int), Item>(A, B);'), 'A'), 'm(int) to B; M(Item) from B;');
    assert.equal(localType(scribble('do Twice<Hi>(B, A);'), 'A'), 'Hi() from B; M(int) to B; Hi() from B;');
  });

  it('takes arguments by name', () => {
    assert.equal(localType(scribble('do Send<bool as T, m() as M>(A as Y, B);'), 'A'), 'm() from B; M(bool) to B;');
  });

  it('checks a generic protocol on its own, with its parameters opaque', () => {
    const text = 'global protocol G<sig M, type T>(role A, role B) { M from A to B; m(T) from A to B; }';
    assert.deepEqual(typed({ 'a.scr': text }), []);
  });

  it('refuses a wrong count, kind or name', () => {
    assert.deepEqual(
      [
        'do Send<m()>(A, B);',
        'do Send<Item, int>(A, B);',
        'do Send<m(), Hi>(A, B);',
        'do Send<m(), int>(A as Z, B);',
      ].flatMap((body) => messagesOf(scribble(body))),
      [
        'wrong-argument: Send takes 2 generic arguments (M and T), but is given 1.',
        'wrong-argument: M of Send stands for a message, such as `label(int)`, but this is a type.',
        'wrong-argument: T of Send stands for a type, but this is a message.',
        'wrong-roles: Send has no Z, only X and Y.',
      ],
    );
  });
});
