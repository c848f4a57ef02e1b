-- Asks the language server for a buffer's fixes and format. Private.
local clients = require('keg.client')

local M = {}

local function send_text(client, params, callback)
  -- The server would take a byte that is no UTF-8 for another character, and send that back.
  local is_valid, reason = pcall(vim.fn['keg#daemon#wire#Encode'], params)
  if is_valid then
    return clients.request(client, 'keg/fix', params, callback)
  end
  callback((reason:gsub('^.-keg: ', '')))
  return function() end
end

-- Calls back with why it failed, or with nil and the daemon's edits. `lines` are as getline()
-- gives them. Returns a function that cancels.
function M.request(client, buffer, lines, callback)
  local encoding = vim.bo[buffer].fileencoding
  local params = {
    file = vim.fn['keg#buffer#Path'](buffer),
    language = vim.fn['keg#buffer#Filetype'](buffer),
    lines = lines,
    format = vim.fn['keg#buffer#Format'](buffer),
    encoding = encoding == 'utf-8' and '' or encoding,
  }
  if vim.lsp.buf_is_attached(buffer, client.id) then
    return send_text(client, params, callback)
  end

  local cancel
  cancel = clients.covers(client, buffer, function(failure, is_covered)
    if is_covered then
      cancel = send_text(client, params, callback)
    else
      callback(failure, { edits = {}, format = params.format })
    end
  end)
  return function()
    cancel()
  end
end

return M
