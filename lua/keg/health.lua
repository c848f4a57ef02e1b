-- :checkhealth keg. The report is that of :KegInfo, for the buffer that the user came from.
local M = {}

-- Before Neovim 0.10 these had other names, and before 0.8 another home.
local function report(name, ...)
  local health = vim.health or require('health')
  local show = health[name] or health['report_' .. name]
  show(...)
end

function M.check()
  -- Neovim may have loaded this before keg's other scripts, or before an update.
  vim.cmd('runtime plugin/keg.vim')
  if vim.fn.exists('g:keg_private') == 0 then
    return report('info', 'keg is turned off by g:loaded_keg.')
  end
  vim.cmd("call g:keg_private.enter('Lua')")
  if require('keg.health') ~= M then
    return require('keg.health').check()
  end

  local buffer = vim.fn.bufnr('#')
  for _, section in ipairs(vim.fn['keg#commands#info#Sections'](buffer)) do
    report('start', section.title)
    for _, finding in ipairs(section.findings) do
      if finding.level == 'error' then
        report('error', finding.text .. (finding.detail and '\n' .. finding.detail or ''), { finding.advice })
      else
        report(finding.level, finding.text)
      end
    end
  end
end

return M
