" Description: Options, messages and the way in for commands.
"   keg#FormatExpr() and keg#Status() are public. Every other keg# function is private.

let s:root = expand('<sfile>:p:h:h')
let s:defaults = {
\   'keg_no_fix': [],
\   'keg_node': 'node',
\   'keg_prettier_fallback_config': '',
\   'keg_save_wait': 500,
\   'keg_severity': {},
\   'keg_work_ahead': 1,
\}
let s:without_ale = 'ALE is not loaded. keg is a plugin for it: see :help keg-install.'
let s:ale_timer = -1

for s:name in keys(s:defaults)
    let g:['ale_' . s:name] = get(g:, 'ale_' . s:name, s:defaults[s:name])
endfor

function! keg#Path(name) abort
    return s:root . '/' . a:name
endfunction

" As ale#Var(), but also for options whose own script has not loaded.
function! keg#Var(buffer, name, ...) abort
    let l:name = 'ale_' . a:name

    return getbufvar(a:buffer, l:name, get(g:, l:name, get(a:000, 0, '')))
endfunction

" keg's options for a buffer, in the form in which :ALEInfo lists ALE's own.
function! keg#DescribeOptions(buffer) abort
    let l:lines = []

    for l:name in sort(keys(s:defaults))
        for [l:scope, l:variables] in [['g', g:], ['b', getbufvar(a:buffer, '', {})]]
            if has_key(l:variables, 'ale_' . l:name)
                call add(l:lines, printf('let %s:ale_%s = %s', l:scope, l:name, string(l:variables['ale_' . l:name])))
            endif
        endfor
    endfor

    return l:lines
endfunction

function! keg#Run(name, ...) abort
    if !exists('g:loaded_ale')
        return keg#ui#message#Warn(s:without_ale)
    endif

    return call('keg#' . a:name, a:000)
endfunction

" Whether vim.lsp.enable('keg') is in force. The group spares others loading vim.lsp.
function! keg#UsesNeovimClient() abort
    return exists('#nvim.lsp.enable#FileType') && luaeval('require("keg.client").is_enabled()')
endfunction

function! s:WarnWithoutAle(timer) abort
    if !exists('g:loaded_ale') && !keg#UsesNeovimClient()
        call keg#ui#message#Warn(s:without_ale)
    endif
endfunction

" A plugin manager may load ALE on the very event that brought us here.
function! keg#ExpectAle() abort
    if s:ale_timer < 0
        let s:ale_timer = keg#load#update#Timer(0, function('s:WarnWithoutAle'))
    endif
endfunction

" A statusline may ask before the other scripts have loaded, and must load none.
function! keg#Status(...) abort
    let g:keg_private_shows_status = 1

    return exists('g:loaded_ale') && get(get(g:, 'keg_private', {}), 'is_loaded')
    \   ? keg#ui#status#Get(get(a:000, 0, bufnr('')))
    \   : 'off'
endfunction

" It cannot be replaced while it has the scripts loaded, so it has to stay this small.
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
