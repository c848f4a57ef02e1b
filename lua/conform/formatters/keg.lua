-- The formatter 'keg' for conform.nvim, which finds this file by its name. See docs/lsp.md.
local M = {}

-- Vim script holds a NUL as a line feed, and Lua does not.
local function replacing(lines, old, new)
  return vim.tbl_map(function(line)
    return (line:gsub(old, new))
  end, lines)
end

local function applied(lines, edits)
  local result, copied = {}, 0
  for _, edit in ipairs(edits) do
    vim.list_extend(result, lines, copied + 1, edit.start)
    vim.list_extend(result, replacing(edit.lines, '\n', '\0'))
    copied = edit['end']
  end
  return vim.list_extend(result, lines, copied + 1)
end

local function can_be_saved(buffer, edits)
  return vim.api.nvim_buf_is_valid(buffer)
    and vim.api.nvim_buf_call(buffer, function()
      return vim.fn['keg#buffer#edit#CanBeSaved'](edits) == 1
    end)
end

-- conform.nvim may have loaded this before keg's other scripts, or before an update.
local function current()
  vim.cmd("if exists('g:keg_private') | call g:keg_private.enter('Lua') | endif")
  return require('conform.formatters.keg')
end

function M.condition(self, context)
  if current() ~= M then
    return current().condition(self, context)
  end
  return require('keg.client').serving(context.buf) ~= nil
end

function M.format(self, context, lines, callback)
  if current() ~= M then
    return current().format(self, context, lines, callback)
  end
  local fix, buffer = require('keg.fix'), context.buf
  local client = require('keg.client').serving(buffer)
  if not client then
    return callback('The language server has stopped.')
  end
  fix.request(client, buffer, replacing(lines, '%z', '\n'), function(failure, result)
    if failure or not can_be_saved(buffer, result.edits) then
      return callback(failure or "The fix needs a character that the file's encoding does not have.")
    elseif result.miss then
      vim.fn['keg#ui#message#Warn'](result.miss)
    end
    callback(nil, applied(lines, result.edits))
  end)
end

return M
