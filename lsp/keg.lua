-- For Neovim's own client, 0.11 or later: vim.lsp.enable('keg'). See docs/lsp.md.
-- Neovim keeps this table across an update, so it leaves all else to plugin/keg.vim.
local this_file = vim.fs.abspath(debug.getinfo(1, 'S').source:sub(2))
local root = vim.fs.dirname(vim.fs.dirname(this_file))

-- It names no directory, so that Neovim attaches to nothing: lua/keg/client.lua does that.
local function leave_to_keg(buffer)
  vim.api.nvim_buf_call(buffer, function()
    -- The client needs the plugin, even where that has been kept from loading.
    if vim.fn.exists('g:keg_private') == 0 then
      vim.g.loaded_keg = nil
      vim.cmd.runtime('plugin/keg.vim')
    end
    vim.cmd("call g:keg_private.enter('LspRoot')")
  end)
end

return {
  cmd = { vim.g.ale_keg_node or 'node', vim.fs.joinpath(root, 'bin', 'keg-lsp'), '--stdio' },
  cmd_env = { KEG_NODE = vim.g.ale_keg_node or 'node' },
  -- No root markers: the daemon finds each file's project, so one server does for all.
  root_dir = leave_to_keg,
  keg_root_dir = leave_to_keg,
  handlers = {
    ['keg/status'] = function(_, status)
      require('keg.client').on_status(status)
    end,
    -- Neovim's own way to show a long message needs Enter.
    ['window/showMessage'] = function(_, shown)
      local show = shown.type <= vim.lsp.protocol.MessageType.Warning and 'Warn' or 'Info'
      vim.fn['keg#ui#message#' .. show]((shown.message:gsub('^keg: ', '')))
    end,
  },
}
