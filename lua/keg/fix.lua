-- Asks the language server for ESLint's fixes and then Prettier. Private.
local M = {}

local POLL_INTERVAL = 10

-- The buffer's client, even while its server starts.
function M.client(buffer)
  return vim.lsp.get_clients({ name = 'keg', bufnr = buffer, _uninitialized = true })[1]
end

local function params_for(buffer, lines)
  local encoding = vim.bo[buffer].fileencoding
  return {
    file = vim.fn['keg#buffer#Path'](buffer),
    language = vim.fn['keg#buffer#Filetype'](buffer),
    lines = lines,
    format = vim.fn['keg#buffer#Format'](buffer),
    encoding = encoding == 'utf-8' and '' or encoding,
  }
end

-- Calls back with why it failed, or with nil and the daemon's edits. `lines` are as getline()
-- gives them. Returns a function that cancels.
function M.request(client, buffer, lines, callback)
  local params = params_for(buffer, lines)
  local is_cancelled, id = false, nil

  local function on_reply(err, result)
    id = nil
    if not is_cancelled then
      callback(err and err.message, result)
    end
  end

  local function send()
    if is_cancelled then
      return
    elseif not client.initialized and not client:is_stopped() then
      return vim.defer_fn(send, POLL_INTERVAL)
    end
    local is_sent
    is_sent, id = client:request('keg/fix', params, on_reply, buffer)
    if not is_sent then
      callback('The language server has stopped.')
    end
  end

  -- The server would take a byte that is no UTF-8 for another character, and send that back.
  local is_valid, reason = pcall(vim.fn['keg#wire#Encode'], params)
  if is_valid then
    send()
  else
    callback((reason:gsub('^.-keg: ', '')))
  end

  return function()
    is_cancelled = true
    if id then
      client:cancel_request(id)
    end
  end
end

return M
