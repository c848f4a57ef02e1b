-- The setting fixOnSave: fixes in BufWritePre, so that the file is written once. Private.
-- Neovim's own willSaveWaitUntil would also fix for a copy, and gives up without a word.
local fix = require('keg.fix')

local M = {}

local SILENT_WAIT = 500

local function fixes_on_save(client)
  local setting = vim.tbl_get(client.settings, 'keg', 'fixOnSave')
  if setting == nil then
    setting = vim.tbl_get(client.config, 'init_options', 'fixOnSave')
  end
  return setting == true
end

-- Returns why it gave up, or nil.
local function wait_until(condition)
  local is_done, code = vim.wait(SILENT_WAIT, condition, 1)
  if code == -1 then
    vim.fn['keg#ui#message#Progress']('Waiting for the fix; CTRL-C saves without it.')
    is_done, code = vim.wait(vim.fn['keg#async#wait#Timeout']() - SILENT_WAIT, condition, 1)
  end
  if not is_done then
    return code == -1 and 'No fix came in time.' or 'You skipped its fix.'
  end
end

-- Returns why the buffer is not wholly fixed, or ''.
local function fix_now(client, buffer)
  local tick = vim.b[buffer].changedtick
  local reply
  local cancel = fix.request(client, buffer, vim.fn.getline(1, '$'), function(failure, result)
    reply = { failure = failure, result = result }
  end)
  local why_not = wait_until(function()
    return reply ~= nil
  end)
  cancel()
  if why_not or reply.failure then
    return why_not or reply.failure
  elseif vim.api.nvim_get_current_buf() ~= buffer or vim.b[buffer].changedtick ~= tick then
    -- Other plugins' callbacks run during the wait.
    return 'It was edited before its fix came.'
  end
  why_not = vim.fn['keg#buffer#edit#Apply'](reply.result, 'fix')
  return why_not ~= '' and why_not or reply.result.miss or ''
end

function M.before_write(target)
  local buffer = vim.api.nvim_get_current_buf()
  local client = fix.client(buffer)
  if not client or not fixes_on_save(client) then
    return
  end
  local is_copy = target ~= vim.fn['keg#buffer#Path'](buffer)
  if is_copy or vim.fn['keg#save#LooksWritable'](target) == 0 then
    return
  end

  vim.fn['keg#save#missed#Reset'](buffer)
  local why_not = vim.fn['keg#save#WhyAsTyped']()
  if why_not == '' then
    -- An error in BufWritePre can stop the write, and the text must be saved.
    why_not = tostring(select(2, pcall(fix_now, client, buffer)))
  end
  if why_not ~= '' then
    vim.fn['keg#save#missed#Add'](buffer, why_not)
  end
end

return M
