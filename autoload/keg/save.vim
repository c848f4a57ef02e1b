" Description: Fixing on save. Each save has one record, in one of these states:
"
"   fixing     BufWritePre waits for the fixers, which may edit the buffer.
"   writing    Vim writes the file, so nothing may edit the buffer.
"   late       The file has the text as typed, and the fixers still run.
"   rewriting  keg writes the late fix.
"   done       The save is over. If it has a `cause`, the file was left unfixed.
"
"   Usually a save goes from fixing through writing to done, and the file is
"   written once. save/late.vim has the states late and rewriting.

" This has each buffer's latest save.
let s:saves = {}
" This is the record of the latest BufWritePre.
let s:current = {'state': 'done'}
let s:budget = {'spent': 0, 'last_used': 0, 'buffers': {}}
" An aborted write has no BufWritePost. These events show that Vim has moved on.
let s:idle_events = exists('##SafeState') ? 'SafeState' : 'CmdlineEnter,CursorHold,CursorMoved,InsertEnter,TextChanged'

" run          ALE's record of the run of all fixers, or one like it: see client/run.vim
" fixers       ALE's fixers, or [] if the save is for Neovim's own client
" fix          the request of keg's own fixer, while it is open: see fix.vim
" is_forced    whether the write had a !
" fixes_later  whether the fixers have to start after the write
" disk_before  the file before the write, if a late fix may follow
" disk_after   its content after the write, while the save is late
" cause        why the file was left unfixed: see save/missed.vim
function! s:Record(buffer, state) abort
    return {
    \   'buffer': a:buffer, 'state': a:state, 'run': {}, 'fix': {}, 'is_forced': 0,
    \   'fixes_later': 0, 'disk_before': [], 'disk_after': [], 'cause': '',
    \}
endfunction

" The record is kept, so it lets go of its copies of the text.
function! keg#save#Close(save) abort
    call extend(a:save, {'state': 'done', 'run': {}, 'disk_before': [], 'disk_after': []})
endfunction

" A new save replaces the buffer's last one, and takes over its open request.
function! keg#save#New(buffer) abort
    let l:last = keg#save#Of(a:buffer)
    call keg#save#Close(l:last)
    let [s:saves[a:buffer], l:last.fix] = [extend(s:Record(a:buffer, 'done'), {'fix': l:last.fix}), {}]

    return s:saves[a:buffer]
endfunction

" :ALEFix writes nothing, so it works on a record that is done from the start.
function! keg#save#Of(buffer) abort
    if !has_key(s:saves, a:buffer)
        let s:saves[a:buffer] = s:Record(a:buffer, 'done')
    endif

    return s:saves[a:buffer]
endfunction

function! keg#save#In(...) abort
    return filter(values(s:saves), 'index(a:000, v:val.state) >= 0')
endfunction

" Returns whether Vim is between BufWritePre and BufWritePost, for any buffer or the given one.
function! keg#save#IsWriting(...) abort
    return (s:current.state is# 'fixing' || s:current.state is# 'writing') && s:current.buffer == get(a:000, 0, s:current.buffer)
endfunction

function! keg#save#IsFixing(save) abort
    return !empty(a:save.run) && keg#ale#IsFixing(a:save.buffer, a:save.run)
endfunction

" Returns whether one of keg's fixes is among the changes that CTRL-R would redo.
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

" Returns why this save must keep the text as typed, or ''.
function! keg#save#WhyAsTyped() abort
    " Neovim's ++p only creates directories.
    if !empty(trim(substitute(v:cmdarg, '++p\>', '', '')))
        return 'A write with ' . trim(v:cmdarg) . ' saves the text as typed.'
    elseif !&modifiable
        return 'The buffer is not modifiable.'
    endif

    return s:HasUndoneFix() ? 'You undid its fix.' . (exists(':ALEFix') == 2 ? ' :ALEFix makes it again.' : '') : ''
endfunction

function! keg#save#LooksWritable(path) abort
    return v:cmdbang || filewritable(filereadable(a:path) ? a:path : fnamemodify(a:path, ':h'))
endfunction

" Returns the fixers that ALE is to run, or [] if the save is not keg's to lead.
function! s:AleFixers(buffer) abort
    let l:fixers = keg#Var(a:buffer, 'fix_on_save') ? keg#ale#fixers#OnSave(a:buffer) : []

    if empty(keg#ale#fixers#Tools(l:fixers))
        return []
    endif

    call keg#ale#fixers#Register()

    return keg#Var(a:buffer, 'enabled') && keg#ale#fixers#Applies(a:buffer) && keg#ale#HasInternals() ? l:fixers : []
endfunction

" This is BufWritePre.
function! keg#save#Before(target) abort
    call s:AfterFailure()
    let l:buffer = bufnr('')
    let l:fixers = s:AleFixers(l:buffer)

    if empty(l:fixers) && !keg#client#FixesOnSave(l:buffer)
        return
    endif

    " These are defined at each write, so that BufWritePost runs after ALE's own.
    augroup keg_write
        autocmd!
        autocmd BufWritePost * call g:keg_private.protect(function('s:After'))
        execute 'autocmd' s:idle_events '* call g:keg_private.protect(function(''s:AfterFailure''))'
    augroup END

    " Writing a copy or a late fix starts no fixers, and leaves the buffer's save alone.
    let l:is_save = a:target is# keg#buffer#Path(l:buffer) && empty(keg#save#In('rewriting'))
    let l:save = l:is_save ? keg#save#New(l:buffer) : s:Record(l:buffer, 'done')
    let s:current = extend(l:save, {
    \   'state': 'writing',
    \   'fixers': l:fixers,
    \   'is_forced': v:cmdbang,
    \   'time': localtime(),
    \   'own_setting': filter(copy(b:), 'v:key is# ''ale_fix_on_save'''),
    \})

    if !empty(l:fixers)
        " Otherwise ALE would run the fixers again after the write.
        let b:ale_fix_on_save = 0
    endif

    if !l:is_save
        return
    endif

    call keg#save#missed#Reset(l:buffer)
    let l:save.why_as_typed = keg#save#WhyAsTyped()

    if empty(l:save.why_as_typed) && keg#save#LooksWritable(a:target) && !keg#fix#IsUserBusy()
        call s:FixNow(l:save)
    else
        let l:save.fixes_later = empty(l:save.why_as_typed)
    endif

    if l:save.fixes_later || keg#save#IsFixing(l:save)
        let l:save.disk_before = keg#save#disk#State(a:target)
    endif
endfunction

function! s:StartFixers(save) abort
    if empty(a:save.fixers)
        let a:save.run = keg#client#run#Start(a:save.buffer)
    elseif keg#ale#StartFixers(a:save.buffer, a:save.fixers)
        let a:save.run = keg#ale#FixRun(a:save.buffer)
    else
        let a:save.run = {}
        call keg#save#missed#Add(a:save.buffer, 'A name among the fixers is unknown. See :ALEFixSuggest.')
    endif
endfunction

function! s:WaitForFixers(save) abort
    let l:start = keg#async#wait#Now()
    let l:IsFinished = {-> !keg#save#IsFixing(a:save)}

    try
        call s:StartFixers(a:save)
    catch
        call keg#save#missed#Add(a:save.buffer, v:exception is# 'Vim:Interrupt' ? 'CTRL-C stopped its fix.' : v:exception)
    endtry

    let l:wait = keg#client#Setting(a:save.buffer, 'keg_save_wait', keg#Var(a:save.buffer, 'keg_save_wait'))
    call keg#async#wait#Within(s:budget, a:save.buffer, l:IsFinished, l:wait, l:start)

    " fugitive's :Gwrite stages the file at once, before a late fix could follow.
    " Neovim 0.7 does not tell an autocommand what triggered it.
    if !l:IsFinished() && exists('g:loaded_fugitive') && expand('<stack>') . expand('<sfile>') =~# 'fugitive#WriteCommand'
        call keg#ui#message#Progress('Waiting for the fix before staging; CTRL-C skips that.')
        call keg#async#wait#Until(l:IsFinished, keg#async#wait#Timeout())
    endif
endfunction

function! s:FixNow(save) abort
    let a:save.typed = {'change': changenr(), 'view': winsaveview(), 'format': keg#buffer#Format(a:save.buffer)}

    try
        let a:save.state = 'fixing'
        call s:WaitForFixers(a:save)
    finally
        " The write goes on after an error too, and Vim may count its lines before a later edit.
        if a:save.state is# 'fixing'
            let [a:save.state, a:save.fixed_tick] = ['writing', b:changedtick]

            if keg#save#IsFixing(a:save)
                call keg#ale#SuspendFix(a:save.run)
                let a:save.fixed_format = keg#buffer#Format(a:save.buffer)
            endif
        endif
    endtry
endfunction

" This is BufWritePost.
function! s:After() abort
    let l:save = s:current

    if !keg#save#IsWriting()
        return
    elseif s:HasFailed(l:save)
        if s:HasChangedDisk(l:save)
            call keg#save#missed#Add(l:save.buffer, 'It was edited before its fix came.')
        endif

        return s:AfterFailure()
    endif

    call s:End(l:save)

    " Another autocommand may have changed the text that the fix is for.
    if l:save.fixes_later || keg#save#IsFixing(l:save)
    \&& (getline(1, '$') !=# keg#ale#LinesBeforeFix(l:save.run) || keg#buffer#Format(l:save.buffer) !=# get(l:save, 'fixed_format', {}))
        call s:StartFixers(l:save)
    endif

    if !empty(get(l:save, 'why_as_typed'))
        call keg#save#missed#Add(l:save.buffer, l:save.why_as_typed)
    endif

    if keg#save#IsFixing(l:save)
        call keg#save#late#Begin(l:save.buffer, l:save.run, l:save.is_forced)
    else
        call keg#save#Close(l:save)
    endif
endfunction

function! s:HasChangedDisk(save) abort
    return !empty(a:save.disk_before) && keg#save#disk#State(keg#buffer#Path(a:save.buffer)) !=# a:save.disk_before
endfunction

" Outside :try, BufWritePost also follows a write that failed or was declined.
function! s:HasFailed(save) abort
    if getbufvar(a:save.buffer, '&modified')
        return 1
    endif

    " The same bytes, written twice within a second, look like no write at all.
    return !empty(a:save.disk_before) && !s:HasChangedDisk(a:save) && a:save.disk_before[0] < a:save.time - 1
    \   && (empty(a:save.disk_before[1]) || readfile(keg#buffer#Path(a:save.buffer)) !=# getbufline(a:save.buffer, 1, '$'))
endfunction

" The state changes last, so that all this is repeated if CTRL-C cuts it short.
function! s:End(save) abort
    call keg#ale#ResumeFix(a:save.run)
    let l:variables = getbufvar(a:save.buffer, '', {})
    silent! unlet l:variables.ale_fix_on_save
    call extend(l:variables, a:save.own_setting)
    let a:save.state = 'done'
    autocmd! keg_write
endfunction

function! s:UndoFix(save) abort
    if b:changedtick != a:save.fixed_tick
        return
    elseif changenr() != a:save.typed.change
        call filter(get(b:, 'keg_changes', {}), 'v:key != changenr()')
        execute 'silent undo' a:save.typed.change
        call winrestview(a:save.typed.view)
    endif

    call keg#buffer#edit#SetFormat(a:save.typed.format)
endfunction

" A write that has failed leaves the buffer as it was typed.
function! s:AfterFailure() abort
    let l:save = s:current

    if !keg#save#IsWriting()
        return
    endif

    call s:End(l:save)

    " A copy has no run, so its failure leaves an earlier save's fix alone.
    if !empty(l:save.run)
        call keg#fix#Abandon(l:save.buffer)
    endif

    if has_key(l:save, 'fixed_tick') && bufloaded(l:save.buffer)
        call keg#buffer#Call(l:save.buffer, function('s:UndoFix', [l:save]))
    endif

    call keg#save#Close(l:save)
endfunction
