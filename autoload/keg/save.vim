" Description: Fixing before a write, so that the file is written once.

" The write between BufWritePre and BufWritePost, if there is one.
let s:write = {}
let s:budget = keg#wait#Budget()
" A write that is broken off has no BufWritePost. These show that Vim has moved on.
let s:idle_events = exists('##SafeState')
\   ? 'SafeState'
\   : 'CmdlineEnter,CursorHold,CursorMoved,InsertEnter,TextChanged'

" Takes a buffer, to ask about that one alone.
function! keg#save#IsWriting(...) abort
    return !empty(s:write) && s:write.buffer == get(a:000, 0, s:write.buffer)
endfunction

" Once the wait is over, Vim may have counted the lines that it will write.
function! keg#save#MayEdit() abort
    return s:write.is_waiting
endfunction

function! keg#save#FixAfterwards() abort
    let s:write.fixes_afterwards = 1
endfunction

" An edit would leave CTRL-R with nothing to redo.
function! s:CanRedo() abort
    let l:tree = undotree()

    return l:tree.seq_cur != l:tree.seq_last && !empty(filter(
    \   l:tree.entries,
    \   'has_key(v:val, ''curhead'') && v:val.seq != get(b:, ''keg_withdrawn_change'')',
    \))
endfunction

function! s:LooksWritable(path) abort
    return v:cmdbang || filewritable(filereadable(a:path) ? a:path : fnamemodify(a:path, ':h'))
endfunction

" ALE's record of the run, or {} if the fixers have finished already.
function! s:StartFixers(write) abort
    call keg#fixers#Register()
    " With this flag ALE does not write, nor complain if the user types on.
    let l:has_started = call('ale#fix#Fix', [a:write.buffer, '!'] + a:write.fixers)

    if !l:has_started
        call keg#message#Warn('Not fixed: a name among the fixers is unknown. See :ALEFixSuggest.')
    endif

    return l:has_started ? keg#ale#FixRun(a:write.buffer) : {}
endfunction

function! s:IsFixing(write) abort
    return !empty(a:write.run) && keg#ale#IsFixing(a:write.buffer, a:write.run)
endfunction

function! s:End() abort
    let [l:write, s:write] = [s:write, {}]
    autocmd! keg_write
    call keg#ale#ThawFix(l:write.run)
    let l:variables = getbufvar(l:write.buffer, '', {})
    silent! unlet l:variables.ale_fix_on_save
    call extend(l:variables, l:write.own_setting)

    return l:write
endfunction

function! s:Withdraw(write) abort
    if b:changedtick != a:write.fixed_tick
        return
    elseif changenr() != a:write.change
        let b:keg_withdrawn_change = changenr()
        execute 'silent undo' a:write.change
        call winrestview(a:write.view)
    endif

    call keg#edit#SetFormat(a:write.format)
endfunction

function! s:AfterFailure() abort
    let l:write = s:End()
    call keg#fix#Abandon(l:write.buffer)

    if has_key(l:write, 'fixed_tick') && bufloaded(l:write.buffer)
        call keg#buffer#Call(l:write.buffer, function('s:Withdraw', [l:write]))
    endif
endfunction

" Outside :try, BufWritePost also follows a write that failed or was declined.
function! s:HasFailed(write) abort
    if getbufvar(a:write.buffer, '&modified')
        return 1
    endif

    let l:path = keg#buffer#Path(a:write.buffer)

    return has_key(a:write, 'on_disk')
    \   && keg#late#OnDisk(l:path) ==# a:write.on_disk
    \   && (empty(a:write.on_disk) || readfile(l:path) !=# getbufline(a:write.buffer, 1, '$'))
endfunction

function! s:After() abort
    if s:HasFailed(s:write)
        return s:AfterFailure()
    endif

    let l:write = s:End()

    if l:write.fixes_afterwards
        let l:write.run = s:StartFixers(l:write)
    endif

    if s:IsFixing(l:write)
        call keg#late#Add(l:write.buffer, l:write.run, l:write.is_forced)
    endif
endfunction

" Defined at each write, so that BufWritePost runs after ALE's own.
function! s:WatchForEnd() abort
    augroup keg_write
        autocmd!
        autocmd BufWritePost * call s:After()
        execute 'autocmd' s:idle_events '* call s:AfterFailure()'
    augroup END
endfunction

function! s:FixNow(write) abort
    call extend(a:write, {'change': changenr(), 'view': winsaveview(), 'format': keg#buffer#Format(a:write.buffer)})
    let a:write.is_waiting = 1

    try
        let a:write.run = s:StartFixers(a:write)
    catch
        " An error in BufWritePre can stop the write, and the text must be saved.
        call keg#message#Warn('Not fixed: ' . v:exception)
    endtry

    " Here, it costs no time: the daemon is at work.
    call s:WatchForEnd()
    call keg#wait#Within(s:budget, a:write.buffer, {-> !s:IsFixing(a:write)}, keg#Var(a:write.buffer, 'keg_save_wait'))
    let a:write.is_waiting = 0
    let a:write.fixed_tick = b:changedtick

    if s:IsFixing(a:write)
        call keg#ale#FreezeFix(a:write.run)
    endif
endfunction

function! keg#save#Before(target) abort
    if keg#save#IsWriting()
        call s:AfterFailure()
    endif

    let l:buffer = bufnr('')
    let l:fixers = keg#Var(l:buffer, 'fix_on_save') ? keg#fixers#OnSave(l:buffer) : []

    if empty(keg#fixers#Tools(l:fixers))
        return
    elseif !keg#Var(l:buffer, 'enabled') || !keg#buffer#IsFile(l:buffer) || !keg#ale#HasInternals()
        return keg#fixers#Register()
    endif

    let s:write = {
    \   'buffer': l:buffer,
    \   'fixers': l:fixers,
    \   'own_setting': filter(copy(b:), 'v:key is# ''ale_fix_on_save'''),
    \   'is_forced': v:cmdbang,
    \   'is_waiting': 0,
    \   'fixes_afterwards': 0,
    \   'run': {},
    \}
    " Else ALE would run the fixers again after the write.
    let b:ale_fix_on_save = 0

    " A copy, or a write with ++enc or ++ff, is of the text as typed.
    let l:is_due = a:target is# keg#buffer#Path(l:buffer) && empty(v:cmdarg) && &modifiable && !s:CanRedo()

    if l:is_due && s:LooksWritable(a:target) && !keg#fix#IsUserBusy()
        call s:FixNow(s:write)
    else
        let s:write.fixes_afterwards = l:is_due
        call s:WatchForEnd()
    endif

    if s:write.fixes_afterwards || s:IsFixing(s:write)
        let s:write.on_disk = keg#late#OnDisk(a:target)
    endif
endfunction
