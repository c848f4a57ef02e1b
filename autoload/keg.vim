" Description: Options and the public functions.
"   keg#FormatExpr() and keg#Status() are public. Every other keg# function is private.

let s:root = expand('<sfile>:p:h:h')
let s:defaults = {
\   'keg_no_fix': [],
\   'keg_node': 'node',
\   'keg_save_only': [],
\   'keg_save_wait': 500,
\   'keg_severity': {},
\   'keg_show_suppressed': 0,
\   'keg_tools': {},
\   'keg_work_ahead': 1,
\}

for s:name in keys(s:defaults)
    let g:['ale_' . s:name] = get(g:, 'ale_' . s:name, s:defaults[s:name])
endfor

function! keg#Path(name) abort
    return s:root . '/' . a:name
endfunction

" Unlike ale#Var(), this also works for options whose own script has not loaded.
function! keg#Var(buffer, name, ...) abort
    let l:name = 'ale_' . a:name

    return getbufvar(a:buffer, l:name, get(g:, l:name, get(a:000, 0, '')))
endfunction

function! keg#DescribeOptions(buffer) abort
    let l:lines = []

    for l:name in sort(keys(s:defaults) + filter(map(keg#tools#Options(), 'v:val[1]'), 'v:val =~# ''^keg_'''))
        for [l:scope, l:variables] in [['g', g:], ['b', getbufvar(a:buffer, '', {})]]
            if has_key(l:variables, 'ale_' . l:name)
                call add(l:lines, printf('let %s:ale_%s = %s', l:scope, l:name, string(l:variables['ale_' . l:name])))
            endif
        endfor
    endfor

    return l:lines
endfunction

" The group is checked first, since vim.lsp is slow to load.
function! keg#UsesNeovimClient() abort
    return exists('#nvim.lsp.enable#FileType') && luaeval('require("keg.client").is_enabled()')
endfunction

" A statusline may ask before the other scripts have loaded, and must load none.
function! keg#Status(...) abort
    let g:keg_private_shows_status = 1

    return get(get(g:, 'keg_private', {}), 'is_loaded')
    \   ? keg#ui#status#Get(get(a:000, 0, bufnr('')))
    \   : 'off'
endfunction

" An update cannot replace this function while it runs, so it has to stay this small.
if !exists('*keg#FormatExpr')
    function! keg#FormatExpr() abort
        " Vim also asks while text is typed past 'textwidth'. That stays Vim's job.
        if mode() =~# '^[iR]'
            return 1
        endif

        call g:keg_private.enter('FormatExpr', v:lnum, v:lnum + v:count - 1)

        return 0
    endfunction
endif
