" Description: Saves whose fix was not ready in time, and needs a second write.
"   These are the states late and rewriting: see save.vim.

let s:budget = {'spent': 0, 'last_used': 0, 'buffers': {}}
let s:timer = -1

function! keg#save#late#All() abort
    return keg#save#In('late', 'rewriting')
endfunction

function! keg#save#late#IsLate(save) abort
    return a:save.state is# 'late' || a:save.state is# 'rewriting'
endfunction

function! s:Settings(buffer) abort
    return [keg#buffer#Path(a:buffer), getbufvar(a:buffer, '&fileencoding'), getbufvar(a:buffer, '&binary')]
endfunction

function! keg#save#late#Begin(buffer, run, is_forced) abort
    call extend(keg#save#Of(a:buffer), {
    \   'state': 'late',
    \   'run': a:run,
    \   'is_forced': a:is_forced,
    \   'settings': s:Settings(a:buffer),
    \   'disk_after': keg#save#disk#Content(keg#buffer#Path(a:buffer)),
    \})
    " ALE has no event for a run that it drops.
    call timer_stop(s:timer)
    let s:timer = keg#load#update#Timer(200, function('keg#save#late#WriteFinished'), {'repeat': -1})

    augroup keg_late
        autocmd!
        autocmd User ALEFixPost call g:keg_private.protect(function('keg#save#late#WriteFinished'))
        autocmd User FugitiveChanged call map(keg#save#late#All(), {_, save -> extend(save, {'follows_git': 1})})
        autocmd BufUnload * call g:keg_private.protect(function('s:BeforeUnload', [str2nr(expand('<abuf>'))]))
    augroup END
endfunction

" ALE starts a run after any BufWritePost. keg has not seen that write if a plugin
" made it by itself, or only sent the event, as :Gwrite does. The run has then
" replaced any that was pending, so it becomes a late save. Returns whether it did.
function! keg#save#late#TakeOver(buffer, run) abort
    if !keg#Var(a:buffer, 'enabled') || getbufvar(a:buffer, '&modified')
    \|| keg#save#IsWriting(a:buffer) || !empty(keg#save#In('rewriting'))
        return 0
    endif

    let l:why_as_typed = keg#buffer#Try(a:buffer, function('keg#save#WhyAsTyped'))

    if !empty(l:why_as_typed)
        call keg#save#missed#Add(a:buffer, l:why_as_typed)

        return 0
    endif

    let l:is_forced = keg#save#Of(a:buffer).state is# 'late' && keg#save#Of(a:buffer).is_forced
    call keg#ale#LeaveSavingToKeg(a:run)
    call keg#save#New(a:buffer)
    call keg#save#late#Begin(a:buffer, a:run, l:is_forced)

    " ALE lints after a run that it saves, and otherwise only if the text has changed.
    if keg#Var(a:buffer, 'lint_on_save')
        call keg#async#timer#After(0, {-> bufloaded(a:buffer) && keg#lint#Again(a:buffer)})
    endif

    return 1
endfunction

" Returns why a second write would do more than add the fix to the first, or ''.
function! keg#save#late#WhyUnsafe(save) abort
    if s:Settings(a:save.buffer) !=# a:save.settings
        return 'Its name or encoding has changed since the save.'
    elseif keg#save#disk#Content(a:save.settings[0]) !=# a:save.disk_after
    \|| keg#buffer#Call(a:save.buffer, function('keg#save#disk#AcceptNewTime')) isnot 1
        return 'It has changed on disk since the save.'
    endif

    return ''
endfunction

" This is an ordinary :write, so that the user's autocommands see the final text.
function! s:Write(save) abort
    try
        let a:save.state = 'rewriting'
        call execute('silent keepalt lockmarks write' . (a:save.is_forced ? '!' : ''), '')
    catch /^Vim:Interrupt$/
        return 'The fix is not saved: CTRL-C stopped its write.'
    catch
        return 'The fix is not saved: ' . substitute(v:exception, '^Vim(\a*):', '', '')
    finally
        " An autocommand may have unloaded the buffer, and so ended the save.
        let a:save.state = a:save.state is# 'done' ? 'done' : 'late'
    endtry

    return ''
endfunction

" Writes the fix if that is safe. Returns why the file is left unfixed, or ''.
function! s:Conclude(save) abort
    let l:lines = keg#ale#LinesAfterFix(a:save.run)

    if l:lines is v:null
        return 'Another run of the fixers took its place.'
    elseif !keg#ale#HasChangedText(a:save.run)
        return ''
    elseif l:lines !=# getbufline(a:save.buffer, 1, '$')
        " Only the user may write what was typed since the save.
        return 'It was edited before its fix came.'
    elseif !getbufvar(a:save.buffer, '&modified')
        return ''
    endif

    let l:reason = keg#save#late#WhyUnsafe(a:save)

    if empty(l:reason)
        let l:reason = keg#buffer#Try(a:save.buffer, function('keg#buffer#WithEvents', [function('s:Write', [a:save])]))
    endif

    return empty(l:reason) && has_key(a:save, 'follows_git')
    \   ? fnamemodify(a:save.settings[0], ':t') . ': Git ran before its fix. If it was staged, stage it again.'
    \   : l:reason
endfunction

function! s:WriteIfFinished(save) abort
    if keg#save#late#IsLate(a:save) && !keg#save#IsFixing(a:save)
        let l:reason = s:Conclude(a:save)

        if !empty(l:reason)
            call keg#save#missed#Add(a:save.buffer, l:reason)
        endif

        call keg#save#Close(a:save)
    endif
endfunction

function! keg#save#late#WriteFinished(...) abort
    " One write must not begin within another.
    for l:save in keg#save#IsWriting() || !empty(keg#save#In('rewriting')) ? [] : keg#save#In('late')
        call s:WriteIfFinished(l:save)
    endfor

    if empty(keg#save#late#All())
        call timer_stop(s:timer)
    endif
endfunction

function! s:IsFinished(save) abort
    call keg#fix#FinishIfAnswered(a:save.buffer)

    return !keg#save#IsFixing(a:save)
endfunction

" Vim unloads each buffer as it exits, so this also serves :wq.
function! s:BeforeUnload(buffer) abort
    let l:save = keg#save#Of(a:buffer)

    if keg#save#late#IsLate(l:save) && getbufline(a:buffer, 1, '$') ==# keg#ale#LinesBeforeFix(l:save.run)
        if get(v:, 'exiting', v:null) isnot v:null && !s:IsFinished(l:save)
            " no-custom-checks
            echon "\rkeg: Saved. Waiting for the fix; CTRL-C skips that."
        endif

        " Only a wait that timed out shortens the waits of the buffers that unload next.
        if keg#async#wait#Within(s:budget, a:buffer, function('s:IsFinished', [l:save]), keg#async#wait#Timeout())
            let s:budget.spent = 0
        endif

        call s:WriteIfFinished(l:save)
    endif

    if keg#save#late#IsLate(keg#save#Of(a:buffer))
        call keg#save#Close(keg#save#Of(a:buffer))
        call keg#save#missed#Add(a:buffer, 'It was closed before its fix came.')
        call keg#fix#Abandon(a:buffer)
    endif
endfunction
