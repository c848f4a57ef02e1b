" Description: Going on after keg has been updated. The scripts that are loaded
"   stay for as long as their daemon does. Any other daemon or job would be the
" new version's, so before one starts they are replaced by the new scripts.

" Each callback keeps this, and is dropped once these scripts are no longer in use.
let s:scripts = {'is_in_use': 1}
" This is the directory of the build that the daemon runs from.
let s:build = ''
let s:load_time = localtime()
let s:directories = []
let s:is_needed = 0
let s:timer = -1

function! keg#load#update#Guard(Callback) abort
    let l:scripts = s:scripts

    return {... -> l:scripts.is_in_use ? call(a:Callback, a:000) : 0}
endfunction

" This is timer_start() for a timer that must not outlive these scripts.
function! keg#load#update#Timer(delay, Callback, ...) abort
    let l:scripts = s:scripts

    return timer_start(a:delay, {timer -> l:scripts.is_in_use ? a:Callback(timer) : timer_stop(timer)}, get(a:000, 0, {}))
endfunction

function! keg#load#update#SetBuild(directory) abort
    let s:build = a:directory
endfunction

" Returns one of the programs of the daemon's own build, or '' if that has gone.
function! keg#load#update#Program(name) abort
    " This file is the first to be removed: see setup/build.js.
    return !empty(s:build) && filereadable(s:build . '/daemon.js') ? s:build . '/' . a:name . '.js' : ''
endfunction

" Returns whether keg's directory still has these scripts. If not, the new ones take over soon.
function! keg#load#update#MayRunFromDisk() abort
    if !g:keg_private.is_updated()
        return 1
    endif

    let s:is_needed = 1
    call timer_stop(s:timer)
    let s:timer = keg#load#update#Timer(20, {-> g:keg_private.enter('Timer')}, {'repeat': -1})

    return 0
endfunction

" Git replaces a file by making a new one, which changes its directory's time.
function! s:MayBeUpdated() abort
    if empty(s:directories)
        let s:directories = uniq(sort(map(keys(g:keg_private.scripts), 'keg#Path(fnamemodify(v:val, '':h''))')))
    endif

    return !empty(filter(copy(s:directories), 'getftime(v:val) >= s:load_time'))
endfunction

function! s:HasDaemon(name) abort
    if !exists('g:loaded_ale') || keg#UsesNeovimClient()
        let l:has_server = keg#UsesNeovimClient() && luaeval('require("keg.client").has_own_build()')
        " Commands and saves go over the socket, as they do with ALE.
        let l:needs_socket = keg#load#entry#IsCommand(a:name) || keg#client#Setting(bufnr(''), 'fix_on_save', v:false) is v:true

        if !l:has_server || !l:needs_socket
            return l:has_server
        endif
    endif

    " A second connection is worth making only if there are signs of an update.
    return !empty(keg#daemon#socket#Path()) && !empty(keg#load#update#Program('keg')) && !keg#daemon#job#IsRemote(bufnr(''))
    \   && (!s:MayBeUpdated() || keg#daemon#socket#IsListening())
endfunction

" A script cannot be replaced while it runs, and a fix that is under way must not be lost.
function! s:IsBusy() abort
    return keg#async#wait#IsWaiting() || keg#save#IsWriting() || !empty(keg#save#late#All()) || keg#project#fix#IsRunning()
endfunction

function! keg#load#update#IsDue(name) abort
    if !s:scripts.is_in_use
        " CTRL-C has cut the last attempt short.
        return 1
    elseif a:name is# 'Timer'
        if s:IsBusy() || !keg#async#wait#IsIdle()
            return 0
        elseif g:keg_private.is_updated()
            return 1
        endif

        " The update has been reverted.
        call timer_stop(s:timer)
        let s:is_needed = 0
        call keg#lint#Refresh()

        return 0
    endif

    " The other events can come from within keg's own functions.
    return (a:name =~# '^\%(BufWritePre\|ALEFixPre\|Lua\)$' || keg#load#entry#IsCommand(a:name))
    \   && (s:is_needed || a:name is# 'KegBuild' || !s:HasDaemon(a:name))
    \   && !s:IsBusy()
    \   && g:keg_private.is_updated()
endfunction

" Leaves nothing that leads to these scripts. Returns commands for the new ones to run.
function! keg#load#update#Unload() abort
    let s:scripts.is_in_use = 0
    let l:commands = keg#project#lint#HandOver()
    call keg#commands#ast#Close()
    call keg#daemon#socket#Drop()
    call keg#ale#stock#Restore()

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
