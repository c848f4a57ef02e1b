" Description: Neovim's own client, for the scripts that otherwise go by ALE.

" These are the settings that only Neovim acts on, by the name of ALE's option.
let s:editor_settings = {'fix_on_save': 'fixOnSave', 'keg_save_wait': 'saveWait'}

" The user may have started the server by hand. vim.lsp is slow to load, so it is not loaded here.
function! s:Settings(buffer) abort
    return has('nvim-0.11') ? luaeval('package.loaded["vim.lsp"] and require("keg.client").settings(_A) or nil', a:buffer) : v:null
endfunction

function! keg#client#IsInUse(buffer) abort
    return s:Settings(a:buffer) isnot v:null
endfunction

" Returns the setting that stands for one of ALE's options, or else `default`.
function! keg#client#Setting(buffer, option, default) abort
    let l:settings = s:Settings(a:buffer)

    return l:settings is v:null ? a:default : get(l:settings, s:editor_settings[a:option], a:default)
endfunction

" Returns the settings that are options of a request.
function! keg#client#Options(buffer) abort
    let l:settings = s:Settings(a:buffer)

    return l:settings is v:null ? {} : filter(l:settings, 'v:val isnot v:null && v:val isnot# '''' && index(values(s:editor_settings), v:key) < 0')
endfunction

function! keg#client#FixesOnSave(buffer) abort
    return keg#client#Setting(a:buffer, 'fix_on_save', v:false) is v:true && luaeval('require("keg.client").serving(_A) ~= nil', a:buffer)
endfunction

function! keg#client#IsAttached(buffer) abort
    return keg#client#IsInUse(a:buffer) && luaeval('#vim.lsp.get_clients({name = "keg", bufnr = _A}) > 0', a:buffer)
endfunction

function! keg#client#DescribeSettings(buffer) abort
    return map(sort(items(s:Settings(a:buffer))), {_, setting -> printf('settings.keg.%s = %s', setting[0], json_encode(setting[1]))})
endfunction

" Has the server lint again, if its daemon has ended.
function! keg#client#Wake(buffer) abort
    if keg#UsesNeovimClient()
        call luaeval('require("keg.client").wake(_A)', a:buffer)
    endif
endfunction
