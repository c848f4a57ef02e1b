" Description: Which buffers the tools cover. Only they can tell, and they need
"   only a file's name for it, so the text of any other buffer stays in Vim.

" ALE does nothing in a buffer without a filetype, so a covered one gets this.
let s:filetype = 'keg'
let s:small = 256 * 1024

" Returns whether to send the text at once, for the status's `part`: 'lint' or 'fix'.
" A wrong guess costs one request.
function! keg#buffer#coverage#IsLikely(buffer, part) abort
    let l:state = keg#ui#status#Part(a:buffer, a:part)

    return l:state is# 'ready' || l:state isnot# 'off'
    \   && (keg#load#scope#IsScript(a:buffer) || keg#buffer#Filetype(a:buffer) =~# '^\%(astro\|svelte\|vue\)$')
    \   && getfsize(keg#buffer#Path(a:buffer)) <= s:small
endfunction

" A shebang marks a script that has no extension, so it is sent with the name.
function! keg#buffer#coverage#Shebang(buffer) abort
    return matchstr(get(getbufline(a:buffer, 1), 0, '')[:255], '^#![ -~]*')
endfunction

function! keg#buffer#coverage#Ask(buffer, tools, OnReply) abort
    let l:fields = {'tools': a:tools, 'shebang': keg#buffer#coverage#Shebang(a:buffer)}

    return keg#daemon#request#Send(a:buffer, extend(keg#buffer#NameMessage(a:buffer, 'vim-covers'), l:fields), a:OnReply)
endfunction

function! keg#buffer#coverage#IsLinted(reply) abort
    return has_key(a:reply, 'result') && a:reply.result.states[0] is# 'ready'
endfunction

function! s:OnUntypedReply(buffer, path, reply) abort
    if keg#buffer#coverage#IsLinted(a:reply)
    \&& bufloaded(a:buffer) && empty(getbufvar(a:buffer, '&filetype')) && keg#buffer#Path(a:buffer) is# a:path
        call keg#lint#Define(s:filetype)
        call setbufvar(a:buffer, '&filetype', s:filetype)
        call keg#ale#fixers#Recheck(a:buffer)

        if g:ale_lint_on_enter
            call keg#lint#Again(a:buffer)
        endif
    endif
endfunction

function! s:AskAboutUntyped(buffer) abort
    " These may turn ALE off here, so they come before anything runs.
    call keg#ale#ApplyPatternOptions(a:buffer)

    if g:ale_enabled && keg#Var(a:buffer, 'enabled') && keg#ale#HasInternals()
        call keg#lint#Define(s:filetype)

        if keg#ale#WouldRun('keg', a:buffer, s:filetype)
            call keg#daemon#request#Cancel(getbufvar(a:buffer, 'keg_untyped_id', 0))
            let l:OnReply = function('s:OnUntypedReply', [a:buffer, keg#buffer#Path(a:buffer)])
            call setbufvar(a:buffer, 'keg_untyped_id', keg#buffer#coverage#Ask(a:buffer, keg#tools#That('lints', 'name'), l:OnReply))
        endif
    endif
endfunction

" No lint of ALE's asks about a buffer without a filetype, nor about one
" that Neovim's own client is not attached to.
function! keg#buffer#coverage#Check(buffer) abort
    if empty(bufname(a:buffer)) || !keg#buffer#IsFile(a:buffer)
        return
    endif

    if exists('g:loaded_ale') && empty(getbufvar(a:buffer, '&filetype')) && keg#lint#Applies(a:buffer)
        call keg#buffer#Call(a:buffer, function('s:AskAboutUntyped', [a:buffer]))
    endif

    if keg#UsesNeovimClient()
        call luaeval('require("keg.client").check(_A)', a:buffer)
    endif
endfunction

" A new config may cover a visible buffer.
function! keg#buffer#coverage#CheckVisible() abort
    for l:buffer in uniq(sort(keg#buffer#Visible()))
        call keg#buffer#coverage#Check(l:buffer)

        if exists('g:loaded_ale') && g:ale_lint_on_enter && mode() !~# '^[iR]'
        \&& keg#ui#status#Part(l:buffer, 'lint') =~# '^\%(off\)\?$' && keg#lint#Applies(l:buffer)
            call keg#buffer#Call(l:buffer, function('s:LintIfOn', [l:buffer]))
        endif
    endfor
endfunction

function! s:LintIfOn(buffer) abort
    call keg#lint#Attach(a:buffer)

    if keg#ale#WouldRun('keg', a:buffer, &filetype)
        call keg#lint#Again(a:buffer)
    endif
endfunction
