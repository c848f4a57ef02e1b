" Description: Fixing before a write, so that the file is written once.

" The write between BufWritePre and BufWritePost, if there is one.
let s:write = {}
let s:budget = {'spent': 0, 'last_used': 0, 'buffers': {}}
" A write that is broken off has no BufWritePost. These show that Vim has moved on.
let s:idle_events = exists('##SafeState')
\   ? 'SafeState'
\   : 'CmdlineEnter,CursorHold,CursorMoved,InsertEnter,TextChanged'

" Takes a buffer, to ask about that one alone.
function! keg#save#IsWriting(...) abort
    return !empty(s:write) && s:write.buffer == get(a:000, 0, s:write.buffer)
endfunction

" Once the wait is over, Vim may have counted the lines that it will write.
" Another buffer's fix would need a write within this one.
function! keg#save#MayEdit(buffer) abort
    return s:write.is_waiting && s:write.buffer == a:buffer
endfunction

function! keg#save#FixAfterwards() abort
    let s:write.fixes_afterwards = 1
endfunction

" Whether one of keg's fixes is among the changes that CTRL-R would redo.
function! s:HasUndoneFix() abort
    let l:is_undone = 0

    for l:entry in empty(get(b:, 'keg_changes')) ? [] : undotree().entries
        let l:is_undone = l:is_undone || has_key(l:entry, 'curhead')

        if l:is_undone && has_key(b:keg_changes, l:entry.seq)
            return 1
        endif
    endfor

    return 0
endfunction

" Why this save is of the text as typed, or ''.
function! keg#save#WhyAsTyped() abort
    if !empty(v:cmdarg)
        return 'A write with ' . trim(v:cmdarg) . ' saves the text as typed.'
    elseif !&modifiable
        return 'The buffer is not modifiable.'
    endif

    return s:HasUndoneFix() ? 'You undid its fix.' . (exists(':ALEFix') == 2 ? ' :ALEFix makes it again.' : '') : ''
endfunction

function! keg#save#LooksWritable(path) abort
    return v:cmdbang || filewritable(filereadable(a:path) ? a:path : fnamemodify(a:path, ':h'))
endfunction

" ALE's record of the run, or {} if the fixers have finished already.
function! s:StartFixers(write) abort
    call keg#ale#fixers#Register()
    let l:has_started = keg#ale#StartFixers(a:write.buffer, a:write.fixers)

    if !l:has_started
        call keg#save#missed#Add(a:write.buffer, 'A name among the fixers is unknown. See :ALEFixSuggest.')
    endif

    return l:has_started ? keg#ale#FixRun(a:write.buffer) : {}
endfunction

function! s:IsFixing(write) abort
    return !empty(a:write.run) && keg#ale#IsFixing(a:write.buffer, a:write.run)
endfunction

" The write is forgotten last, so that an end that CTRL-C cuts short is made again.
function! s:End() abort
    let l:write = s:write
    call keg#ale#ThawFix(l:write.run)
    let l:variables = getbufvar(l:write.buffer, '', {})
    silent! unlet l:variables.ale_fix_on_save
    call extend(l:variables, l:write.own_setting)
    let s:write = {}
    autocmd! keg_write

    return l:write
endfunction

function! s:Withdraw(write) abort
    if b:changedtick != a:write.fixed_tick
        return
    elseif changenr() != a:write.change
        call filter(get(b:, 'keg_changes', {}), 'v:key != changenr()')
        execute 'silent undo' a:write.change
        call winrestview(a:write.view)
    endif

    call keg#buffer#edit#SetFormat(a:write.format)
endfunction

function! s:AfterFailure() abort
    let l:write = s:End()

    " A copy that could not be written leaves an earlier save's fix on its way.
    if !empty(l:write.run)
        call keg#fix#Abandon(l:write.buffer)
    endif

    if has_key(l:write, 'fixed_tick') && bufloaded(l:write.buffer)
        call keg#buffer#Call(l:write.buffer, function('s:Withdraw', [l:write]))
    endif
endfunction

function! s:HasChangedDisk(write) abort
    return keg#save#disk#State(keg#buffer#Path(a:write.buffer)) !=# a:write.on_disk
endfunction

" Outside :try, BufWritePost also follows a write that failed or was declined.
function! s:HasFailed(write) abort
    if getbufvar(a:write.buffer, '&modified')
        return 1
    endif

    " The same bytes, written twice within a second, look like no write at all.
    return has_key(a:write, 'on_disk') && !s:HasChangedDisk(a:write) && a:write.on_disk[0] < a:write.time - 1
    \   && (empty(a:write.on_disk[1]) || readfile(keg#buffer#Path(a:write.buffer)) !=# getbufline(a:write.buffer, 1, '$'))
endfunction

function! s:After() abort
    if s:HasFailed(s:write)
        if has_key(s:write, 'on_disk') && s:HasChangedDisk(s:write)
            call keg#save#missed#Add(s:write.buffer, 'It was edited before its fix came.')
        endif

        return s:AfterFailure()
    endif

    let l:write = s:End()

    " Another hook of the write may have changed the text that the fix is for.
    if l:write.fixes_afterwards || s:IsFixing(l:write)
    \&& (getline(1, '$') !=# keg#ale#LinesBeforeFix(l:write.run)
    \   || keg#buffer#Format(l:write.buffer) !=# l:write.fixed_format)
        let l:write.run = s:StartFixers(l:write)
    endif

    if !empty(l:write.why_as_typed)
        call keg#save#missed#Add(l:write.buffer, l:write.why_as_typed)
    endif

    if s:IsFixing(l:write)
        call keg#save#late#Add(l:write.buffer, l:write.run, l:write.is_forced)
    endif
endfunction

" Defined at each write, so that BufWritePost runs after ALE's own.
function! s:WatchForEnd() abort
    augroup keg_write
        autocmd!
        autocmd BufWritePost * if keg#save#IsWriting() | call s:After() | endif
        execute 'autocmd' s:idle_events '* if keg#save#IsWriting() | call s:AfterFailure() | endif'
    augroup END
endfunction

function! s:FixNow(write) abort
    call extend(a:write, {'change': changenr(), 'view': winsaveview(), 'format': keg#buffer#Format(a:write.buffer)})
    let a:write.is_waiting = 1
    let l:start = keg#async#wait#Now()

    try
        let a:write.run = s:StartFixers(a:write)
    catch /^Vim:Interrupt$/
        call keg#save#missed#Add(a:write.buffer, 'CTRL-C stopped its fix.')
    catch
        " An error in BufWritePre can stop the write, and the text must be saved.
        call keg#save#missed#Add(a:write.buffer, v:exception)
    endtry

    call keg#async#wait#Within(s:budget, a:write.buffer, {-> !s:IsFixing(a:write)}, keg#Var(a:write.buffer, 'keg_save_wait'), l:start)

    if s:IsFixing(a:write) && keg#save#git#WillStage()
        call keg#ui#message#Progress('Waiting for the fix before staging; CTRL-C skips that.')
        call keg#async#wait#Until({-> !s:IsFixing(a:write)}, keg#async#wait#Longest())
    endif

    let a:write.is_waiting = 0
    let a:write.fixed_tick = b:changedtick

    if s:IsFixing(a:write)
        let a:write.fixed_format = keg#buffer#Format(a:write.buffer)
        call keg#ale#FreezeFix(a:write.run)
    endif
endfunction

" ALE starts a run after any BufWritePost. keg has not seen that write if a plugin
" made it by itself, or sent the event alone, as :Gwrite does. The run has then
" replaced any that was pending, so it becomes a late fix. Returns whether it did.
function! keg#save#TakeOver(buffer, run) abort
    if !keg#Var(a:buffer, 'enabled') || keg#save#late#IsWriting() || getbufvar(a:buffer, '&modified')
        return 0
    endif

    let l:why_as_typed = keg#buffer#Call(a:buffer, function('keg#save#WhyAsTyped'))

    if l:why_as_typed isnot# ''
        call keg#save#missed#Add(a:buffer, l:why_as_typed is v:null ? 'Autocommands are off.' : l:why_as_typed)

        return 0
    endif

    call keg#ale#LeaveSavingToKeg(a:run)
    call keg#save#late#Add(a:buffer, a:run, keg#save#late#IsForced(a:buffer))

    " ALE lints after a run that it saves, and else only if the text has changed.
    if keg#Var(a:buffer, 'lint_on_save')
        call keg#async#timer#After(0, {-> bufloaded(a:buffer) && keg#lint#Again(a:buffer)})
    endif

    return 1
endfunction

function! keg#save#Before(target) abort
    if keg#save#IsWriting()
        call s:AfterFailure()
    endif

    let l:buffer = bufnr('')
    let l:fixers = keg#Var(l:buffer, 'fix_on_save') ? keg#ale#fixers#OnSave(l:buffer) : []

    if empty(keg#ale#fixers#Tools(l:fixers))
        return
    elseif !keg#Var(l:buffer, 'enabled') || !keg#ale#fixers#Applies(l:buffer) || !keg#ale#HasInternals()
        return keg#ale#fixers#Register()
    endif

    call s:WatchForEnd()
    let s:write = {
    \   'buffer': l:buffer,
    \   'fixers': l:fixers,
    \   'own_setting': filter(copy(b:), 'v:key is# ''ale_fix_on_save'''),
    \   'is_forced': v:cmdbang,
    \   'time': localtime(),
    \   'is_waiting': 0,
    \   'fixes_afterwards': 0,
    \   'why_as_typed': '',
    \   'run': {},
    \}
    " Else ALE would run the fixers again after the write.
    let b:ale_fix_on_save = 0

    " A copy is no save of the buffer, and a late fix's write is the end of one.
    let l:is_save = a:target is# keg#buffer#Path(l:buffer) && !keg#save#late#IsWriting()

    if l:is_save
        call keg#save#late#Forget(l:buffer)
        call keg#save#missed#Forget(l:buffer)
        let s:write.why_as_typed = keg#save#WhyAsTyped()
    endif

    let l:is_due = l:is_save && empty(s:write.why_as_typed)

    if l:is_due && keg#save#LooksWritable(a:target) && !keg#fix#IsUserBusy()
        call s:FixNow(s:write)
    else
        let s:write.fixes_afterwards = l:is_due
    endif

    if s:write.fixes_afterwards || s:IsFixing(s:write)
        let s:write.on_disk = keg#save#disk#State(a:target)
    endif
endfunction
