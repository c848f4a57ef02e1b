-- For Neovim's own client, 0.11 or later: vim.lsp.enable('keg'). See docs/lsp.md.
local this_file = vim.fs.abspath(debug.getinfo(1, 'S').source:sub(2))
local root = vim.fs.dirname(vim.fs.dirname(this_file))

require('keg.save').listen()

return {
  cmd = { vim.g.ale_keg_node or 'node', vim.fs.joinpath(root, 'bin', 'keg-lsp'), '--stdio' },
  cmd_env = { KEG_NODE = vim.g.ale_keg_node or 'node' },
  -- No root markers: the daemon finds each file's project, so one server does for all.
  filetypes = {
    'astro',
    'css',
    'graphql',
    'html',
    'javascript',
    'javascriptreact',
    'json',
    'json5',
    'jsonc',
    'less',
    'markdown',
    'scss',
    'svelte',
    'typescript',
    'typescriptreact',
    'vue',
    'yaml',
  },
}
