" Description: Going on after keg has been updated. The scripts that are loaded
"   stay for as long as their daemon does. Any other daemon or job would be the
"   new version's, so before one starts they make way for the new scripts.

" Each callback keeps this, and is dropped once these scripts are no longer in use.
let s:scripts = {'is_in_use': 1}
" The directory of the build that the daemon runs from.
let s:build = ''
let s:load_time = localtime()
let s:is_needed = 0
let s:timer = -1

function! keg#update#Guard(Callback) abort
    let l:scripts = s:scripts

    return {... -> l:scripts.is_in_use ? call(a:Callback, a:000) : 0}
endfunction

" As timer_start().
function! keg#update#Timer(delay, Callback, ...) abort
    let l:scripts = s:scripts

    return timer_start(a:delay, {timer -> l:scripts.is_in_use ? a:Callback(timer) : timer_stop(timer)}, get(a:000, 0, {}))
endfunction

function! keg#update#SetBuild(directory) abort
    let s:build = a:directory
endfunction

" One of the programs of the daemon's own build, or '' if that has gone.
function! keg#update#Program(name) abort
    " This file is the first to be removed: see setup/build.js.
    return !empty(s:build) && filereadable(s:build . '/daemon.js') ? s:build . '/' . a:name . '.js' : ''
endfunction

function! s:IsUpdated() abort
    return exists('g:keg_private') && g:keg_private.is_updated()
endfunction

" Whether keg's directory still has these scripts. If not, the new ones take over soon.
function! keg#update#MayRunFromDisk() abort
    if !s:IsUpdated()
        return 1
    endif

    let s:is_needed = 1
    call timer_stop(s:timer)
    let s:timer = keg#update#Timer(20, {-> g:keg_private.enter('Timer')}, {'repeat': -1})

    return 0
endfunction

function! s:HasDaemon() abort
    if !exists('g:loaded_ale') || keg#UsesNeovimClient()
        return keg#UsesNeovimClient() && luaeval('require("keg.client").has_own_build()')
    endif

    " A second connection is worth making only if there are signs of an update.
    return !empty(keg#socket#Path()) && !empty(keg#update#Program('keg')) && !keg#job#IsRemote(bufnr(''))
    \   && (getftime(keg#Path('autoload/keg')) < s:load_time || keg#socket#IsListening())
endfunction

" A script cannot be replaced while it runs, and a fix that is under way must not be lost.
function! s:IsBusy() abort
    return keg#wait#IsWaiting() || keg#save#IsWriting() || keg#late#IsPending() || keg#fixall#IsRunning()
endfunction

" Whether to load the new scripts before dealing with a command or an event.
function! keg#update#IsDue(name) abort
    if !s:scripts.is_in_use
        " CTRL-C has cut the last attempt short.
        return 1
    elseif a:name is# 'Timer'
        if s:IsBusy() || !keg#wait#IsAtRest()
            return 0
        elseif s:IsUpdated()
            return 1
        endif

        " The update has been taken back.
        call timer_stop(s:timer)
        let s:is_needed = 0
        call keg#lint#Refresh()

        return 0
    endif

    " The other events can come from within keg's own functions.
    return (a:name =~# '^\%(BufWritePre\|ALEFixPre\|Lua\)$' || keg#entry#IsCommand(a:name))
    \   && (s:is_needed || a:name is# 'KegBuild' || !s:HasDaemon())
    \   && !s:IsBusy()
    \   && s:IsUpdated()
endfunction

" Leaves nothing that leads to these scripts. Returns commands for the new ones to run.
function! keg#update#Unload() abort
    let s:scripts.is_in_use = 0
    let l:commands = keg#live#HandOver()
    call keg#ast#Close()
    call keg#socket#Drop()
    call keg#stock#Restore()

    if exists('g:loaded_ale')
        call keg#ale#RemoveLinters()
    endif

    if keg#UsesNeovimClient()
        call luaeval('require("keg.client").stop_all()')
    endif

    for l:lines in values(g:keg_private.scripts)
        for l:group in map(filter(copy(l:lines), 'v:val =~# ''^\s*augroup keg_'''), 'split(v:val)[1]')
            execute 'silent! autocmd!' l:group
        endfor
    endfor

    for l:info in getbufinfo()
        call filter(l:info.variables, 'v:key !~# ''^keg_''')
    endfor

    return l:commands
endfunction
