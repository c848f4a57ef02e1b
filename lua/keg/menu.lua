-- Neovim's half of autoload/keg/ui/menu.vim. Private.
local M = {}

function M.select(id, titles)
  vim.ui.select(titles, { prompt = 'Fixes:', kind = 'keg' }, function(_, index)
    vim.fn['keg#ui#menu#Chosen'](id, index or 0)
  end)
end

return M
