import assert from 'node:assert/strict';
import { load, uriOf } from '../../../language/test/support/files.js';
import { importsAfterMoves, textAfter } from '../../src/index.js';

/** The new text of each file that changes, under its old name. */
function afterMoves(files: Record<string, string>, ...moves: [string, string][]) {
  const workspace = Object.keys(files).map((name) => load({ [name]: files[name], ...files }));
  const changes = importsAfterMoves(
    moves.map(([from, to]) => ({ oldUri: uriOf(from), newUri: uriOf(to) })),
    workspace,
  );
  return Object.fromEntries(
    [...changes].map(([file, replacements]) => [file.uri.path.replace('/project/', ''), textAfter(file, replacements)]),
  );
}

describe('moving files', () => {
  const files = {
    'main.mpst': 'import "./lib/a.mpst"; import "lib2/c.mpst"; // lib/a.mpst',
    'lib/a.mpst': 'import "././b.mpst"; import "../lib2/c.mpst";',
    'lib/b.mpst': '',
    'lib2/c.mpst': '',
  };

  it('changes the imports of a renamed file, and keeps their style', () => {
    assert.deepEqual(afterMoves(files, ['lib2/c.mpst', 'lib2/d%20%22e%22.mpst']), {
      'main.mpst': 'import "./lib/a.mpst"; import "lib2/d \\"e\\".mpst"; // lib/a.mpst',
      'lib/a.mpst': 'import "././b.mpst"; import "../lib2/d \\"e\\".mpst";',
    });
  });

  it("changes a moved file's own imports", () => {
    assert.deepEqual(afterMoves(files, ['lib/a.mpst', 'a.mpst']), {
      'main.mpst': 'import "./a.mpst"; import "lib2/c.mpst"; // lib/a.mpst',
      'lib/a.mpst': 'import "./lib/b.mpst"; import "./lib2/c.mpst";',
    });
  });

  it('leaves the imports inside a moved folder, and a folder whose name only starts the same', () => {
    assert.deepEqual(afterMoves(files, ['lib/', 'x/y']), {
      'main.mpst': 'import "./x/y/a.mpst"; import "lib2/c.mpst"; // lib/a.mpst',
      'lib/a.mpst': 'import "././b.mpst"; import "../../lib2/c.mpst";',
    });
  });

  it('takes several moves as one', () => {
    assert.deepEqual(afterMoves(files, ['main.mpst', 'x/main.mpst'], ['lib', 'x/lib'], ['lib2', 'x/lib2']), {});
  });

  it('copes with an import that is half typed', () => {
    assert.deepEqual(afterMoves({ 'main.mpst': 'import "a.mpst";\nimport ' }, ['a.mpst', 'b.mpst']), {
      'main.mpst': 'import "b.mpst";\nimport ',
    });
  });
});
