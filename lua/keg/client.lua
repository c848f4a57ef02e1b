-- Attaches Neovim's own client to the buffers that a tool covers, whatever their filetype. Neovim
-- sends an attached buffer's text at each edit, so the server is asked about the name first. Private.
local M = {}

local POLL_INTERVAL = 10

-- A server is started once for each buffer, so that it stays stopped if the user stops it.
local started = {}
-- This has each buffer's latest request for coverage.
local requests = {}
-- A buffer is attached once, so that it stays detached if the user detaches it.
local attached = {}
-- These are the programs of the servers that started while these scripts were on disk.
local own_programs = {}
local has_fresh_config = false

function M.is_enabled()
  if vim.lsp.is_enabled then
    return vim.lsp.is_enabled('keg')
  end
  return vim.lsp._enabled_configs.keg ~= nil
end

local function running(filter)
  local all = vim.lsp.get_clients(vim.tbl_extend('force', { name = 'keg', _uninitialized = true }, filter or {}))
  return vim.tbl_filter(function(client)
    return not client:is_stopped()
  end, all)
end

local function program_of(client)
  return vim.tbl_get(client.server_capabilities or {}, 'experimental', 'kegProgram')
end

-- Returns whether each server is of these scripts' version, and can still start a daemon of it.
function M.has_own_build()
  local clients = running()
  for _, client in ipairs(clients) do
    local program = program_of(client)
    if not (program and own_programs[program] and vim.uv.fs_stat(program)) then
      return false
    end
  end
  return #clients > 0
end

function M.stop_all()
  for _, client in ipairs(running()) do
    for buffer in pairs(client.attached_buffers) do
      vim.lsp.buf_detach_client(buffer, client.id)
    end
    client:stop(true)
  end
end

-- Returns the buffer's client, even while its server starts and if it is not attached.
function M.of(buffer)
  local client = running({ bufnr = buffer })[1]
  if client or not requests[buffer] or attached[buffer] then
    return client
  end
  return running({ id = started[buffer] })[1] or running()[1]
end

-- Unlike client:request(), this waits for the server to start. Returns a function that cancels.
function M.request(client, method, params, callback)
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
    is_sent, id = client:request(method, params, on_reply)
    if not is_sent then
      callback('The language server has stopped.')
    end
  end

  send()
  return function()
    is_cancelled = true
    if id then
      client:cancel_request(id)
    end
  end
end

-- Calls back with why it failed, or with nil and whether a tool covers the buffer.
function M.covers(client, buffer, callback)
  local params = {
    file = vim.fn['keg#buffer#Path'](buffer),
    language = vim.fn['keg#buffer#Filetype'](buffer),
    shebang = vim.fn['keg#buffer#coverage#Shebang'](buffer),
  }
  return M.request(client, 'keg/covers', params, callback)
end

local function config()
  if not has_fresh_config then
    -- Neovim may have read lsp/keg.lua before an update.
    vim.lsp.config('keg', {})
    has_fresh_config = true
  end
  return vim.lsp.config.keg
end

-- Returns the settings under `keg`, or nil if the client is not in use.
function M.settings(buffer)
  local client = M.of(buffer) or running()[1]
  local source = client and client.config or M.is_enabled() and config()
  if not source or vim.tbl_get(source, 'init_options', 'ale') then
    return nil
  end
  local own = vim.tbl_get(client or source, 'settings', 'keg')
  return vim.tbl_extend('force', vim.empty_dict(), source.init_options or {}, own or {})
end

function M.on_status(status)
  for _, buffer in ipairs(vim.api.nvim_list_bufs()) do
    if vim.api.nvim_buf_is_loaded(buffer) and vim.uri_from_bufnr(buffer) == status.uri then
      vim.fn['keg#ui#status#FromServer'](buffer, status.state)
    end
  end
end

local function may_be_covered(buffer, path)
  if config().filetypes and not vim.list_contains(config().filetypes, vim.bo[buffer].filetype) then
    return false
  elseif vim.fn['keg#buffer#IsGitFile'](path) == 1 or vim.fn.isdirectory(path) == 1 then
    return false
  end
  return vim.fn['keg#load#scope#HasLspOptions']() == 1 or #vim.fn['keg#load#scope#ProjectFiles'](path) > 0
end

local function check_all()
  for buffer, request in pairs(requests) do
    request.is_due = true
    if vim.fn.bufwinid(buffer) > 0 then
      M.check(buffer)
    end
  end
end

local function start(buffer)
  if vim.fn['keg#load#update#MayRunFromDisk']() == 0 then
    return nil
  end
  local own = vim.deepcopy(config())
  own.root_dir = own.root_markers and vim.fs.root(buffer, own.root_markers) or nil
  own.handlers = vim.tbl_extend('force', own.handlers or {}, { ['keg/changed'] = check_all })
  started[buffer] = vim.lsp.start(own, { bufnr = buffer, attach = false, reuse_client = own.reuse_client })
  return running({ id = started[buffer] or -1 })[1]
end

local function note_program(client)
  local program = program_of(client)
  if program and not own_programs[program] then
    own_programs[program] = vim.fn['keg#load#update#MayRunFromDisk']() == 1
  end
end

local function attach(buffer, client)
  if not attached[buffer] then
    attached[buffer] = true
    vim.lsp.buf_attach_client(buffer, client.id)
    vim.fn['keg#ui#status#Set'](buffer, 'server', { 'loading' })
    vim.fn['keg#ale#fixers#Recheck'](buffer)
  end
end

function M.check(buffer)
  local path = vim.fn['keg#buffer#Path'](buffer)
  local last = requests[buffer]
  local is_attached = running({ bufnr = buffer })[1] ~= nil
  -- With a root_dir of the user's own, Neovim attaches by itself.
  if config().root_dir ~= config().keg_root_dir or is_attached and last and last.path == path and not last.is_due then
    return
  elseif not may_be_covered(buffer, path) then
    return
  end

  local client = M.of(buffer) or not started[buffer] and start(buffer)
  if not client then
    return
  elseif last then
    last.cancel()
  elseif vim.fn['keg#buffer#coverage#IsLikely'](buffer, 'lint') == 1 then
    attach(buffer, client)
  end

  local request = { path = path, cancel = function() end }
  requests[buffer] = request
  request.cancel = M.covers(client, buffer, function(failure, is_covered)
    if client:is_stopped() or not vim.api.nvim_buf_is_loaded(buffer) then
      return
    end
    note_program(client)
    -- The server shows a failure as a problem.
    if failure or is_covered then
      attach(buffer, client)
    elseif vim.lsp.buf_is_attached(buffer, client.id) then
      attached[buffer] = nil
      vim.lsp.buf_detach_client(buffer, client.id)
    end
  end)
end

-- Returns the client that would serve a buffer, after starting it if that is due.
function M.serving(buffer)
  if vim.fn['keg#UsesNeovimClient']() ~= 0 and vim.fn['keg#buffer#IsFile'](buffer) == 1 then
    M.check(buffer)
  end
  return M.of(buffer)
end

-- A daemon that has stopped watches nothing. Any request makes the server start another, and lint again.
function M.wake(buffer)
  if requests[buffer] then
    requests[buffer].is_due = true
    M.check(buffer)
  end
end

-- As Neovim does for a file that is read, this starts and attaches whatever the user has done before.
function M.check_anew(buffer)
  if not M.of(buffer) then
    started[buffer], requests[buffer], attached[buffer] = nil, nil, nil
  end
  M.check(buffer)
end

return M
