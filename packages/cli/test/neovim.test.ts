import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readFileSync, symlinkSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { BUNDLE, project, ROOT } from './support/cli.js';

const SESSION = `
local function errors() return vim.diagnostic.get(0, { severity = vim.diagnostic.severity.ERROR }) end
vim.wait(60000, function() return #errors() > 0 end)
io.stdout:write(errors()[1].code, '\\n')
vim.api.nvim_win_set_cursor(0, { 2, 3 })
local params = vim.lsp.util.make_range_params()
params.context = { diagnostics = {} }
local _, reply = next(vim.lsp.buf_request_sync(0, 'textDocument/codeAction', params, 60000))
vim.lsp.util.apply_workspace_edit(reply.result[1].edit, 'utf-16')
vim.cmd('silent write')
vim.wait(60000, function() return #vim.diagnostic.get(0) == 0 end)
io.stdout:write(#vim.diagnostic.get(0), ' left\\n')
`;

describe("Neovim, with the manual's set-up", () => {
  it('shows a failure, applies its fix, and is clean after saving', function () {
    if (spawnSync('nvim', ['--version']).error) this.skip();
    const setUp = /```lua\n(.*?)```/s.exec(readFileSync(join(ROOT, 'docs/install.md'), 'utf8'))?.[1] ?? '';
    const { folder, read } = project({
      'init.lua': setUp,
      'session.lua': SESSION,
      'a.mpst': 'global protocol P(role A, role B) {\n  m() from A to B;\n}\n',
    });
    symlinkSync(BUNDLE, join(folder, 'crashstop'));
    const env = {
      ...process.env,
      PATH: folder + delimiter + process.env.PATH,
      XDG_CACHE_HOME: folder,
      XDG_STATE_HOME: folder,
      XDG_DATA_HOME: folder,
    };
    const { stdout, stderr } = spawnSync(
      'nvim',
      ['--headless', '-u', 'init.lua', 'a.mpst', '-c', 'luafile session.lua', '-c', 'qa!'],
      { cwd: folder, env, encoding: 'utf8' },
    );
    assert.equal(stdout, 'missing-crash-branch\n0 left\n', stderr);
    assert.match(read('a.mpst').toString(), /crash from A to B/);
  });
});
