-- Uses keg as a user of Neovim's own client would, and prints what it saw as JSON.
vim.opt.runtimepath:prepend(arg[1])
vim.g.ale_keg_node = arg[2]
vim.cmd('filetype on')
vim.lsp.config('keg', { settings = { keg = { severity = { semi = 'warning' } } } })
vim.lsp.enable('keg')

local seen = {}

local function wait(what, condition)
  assert(vim.wait(30000, condition, 10), 'Gave up waiting for ' .. what)
end

local function text()
  return table.concat(vim.api.nvim_buf_get_lines(0, 0, -1, true), '\n')
end

local function wait_for_problems(expected)
  wait(expected, function()
    local problems = vim.tbl_map(function(each)
      return ('%s@%d:%d'):format(each.code, each.col, each.severity)
    end, vim.diagnostic.get(0))
    return table.concat(problems, ' ') == expected
  end)
end

local function act(title)
  local before = text()
  vim.lsp.buf.code_action({
    apply = true,
    filter = function(action)
      return vim.startswith(action.title, title)
    end,
  })
  wait(title, function()
    return text() ~= before
  end)
  return text()
end

vim.cmd.edit('unended.js')
wait_for_problems('semi@6:2')
vim.cmd.edit(vim.fn.fnameescape(arg[3]))
wait_for_problems('no-var@10:1 semi@6:2')

vim.api.nvim_win_set_cursor(0, { 1, 10 })
vim.lsp.buf.hover()
wait('the hover', function()
  return vim.b.lsp_floating_preview
end)
seen.hover = vim.api.nvim_buf_get_lines(vim.fn.winbufnr(vim.b.lsp_floating_preview), 0, 1, true)[1]
seen.fixed = act('Fix: ')

vim.fn.writefile({ 'module.exports = [{ rules: { "no-undef": 2 } }];' }, 'eslint.config.js')
wait_for_problems('no-undef@0:1')
vim.api.nvim_win_set_cursor(0, { 2, 0 })
seen.disabled = act('Disable no-undef for this line')
wait_for_problems('')

vim.api.nvim_buf_set_lines(0, -1, -1, true, { 'a;a', '', '' })
vim.lsp.buf.format({ timeout_ms = 30000 })
vim.cmd('silent write')

-- This buffer was hidden when the config changed.
vim.cmd.edit('unended.js')
wait_for_problems('no-undef@0:1')
vim.lsp.buf.format({ timeout_ms = 30000 })
vim.cmd('silent write')
io.stdout:write(vim.json.encode(seen))
