" Description: Fixes that were not ready when their buffer was written.

let s:budget = {'spent': 0, 'last_used': 0, 'buffers': {}}
let s:saves = {}
let s:is_writing = 0
let s:timer = -1

function! keg#save#late#IsPending() abort
    return !empty(s:saves)
endfunction

" Whether the write in hand is that of a late fix.
function! keg#save#late#IsWriting() abort
    return s:is_writing
endfunction

function! s:Settings(buffer) abort
    return [keg#buffer#Path(a:buffer), getbufvar(a:buffer, '&fileencoding'), getbufvar(a:buffer, '&binary')]
endfunction

" Why a second write would not be the save's own over again, or ''.
function! s:WhyOvertaken(save) abort
    if s:Settings(a:save.buffer) !=# a:save.settings
        return 'Its name or encoding has changed since the save.'
    elseif keg#save#disk#Content(a:save.settings[0]) !=# a:save.on_disk
    \|| keg#buffer#Call(a:save.buffer, function('keg#save#disk#AcceptNewTime')) isnot 1
        return 'It has changed on disk since the save.'
    endif

    return ''
endfunction

" The same for a run of fixers, which may follow no save at all.
function! keg#save#late#WhyOvertaken(buffer, run) abort
    return keg#save#late#Follows(a:buffer, a:run) ? s:WhyOvertaken(s:saves[a:buffer]) : ''
endfunction

" A write like any other, so that the user's hooks see the final text.
function! s:Write(save) abort
    try
        let s:is_writing = 1
        call execute('silent keepalt lockmarks write' . (a:save.is_forced ? '!' : ''), '')
    catch /^Vim:Interrupt$/
        return 'The fix is not saved: CTRL-C stopped its write.'
    catch
        return 'The fix is not saved: ' . substitute(v:exception, '^Vim(\a*):', '', '')
    finally
        let s:is_writing = 0
    endtry

    return ''
endfunction

" Returns why the file is left unfixed, or ''.
function! s:Conclude(save) abort
    let l:lines = keg#ale#LinesAfterFix(a:save.run)

    if l:lines is v:null
        return 'Another run of the fixers took its place.'
    elseif !keg#ale#HasChangedText(a:save.run)
        return ''
    elseif l:lines !=# getbufline(a:save.buffer, 1, '$')
        " What was typed since the save is the user's to write.
        return 'It was edited before its fix came.'
    elseif !getbufvar(a:save.buffer, '&modified')
        return ''
    endif

    let l:reason = s:WhyOvertaken(a:save)

    if empty(l:reason)
        let l:reason = keg#buffer#Call(a:save.buffer, function('keg#buffer#WithEvents', [function('s:Write', [a:save])]))
    endif

    if l:reason is# '' && has_key(a:save, 'follows_git')
        return fnamemodify(a:save.settings[0], ':t') . ': Git ran before its fix. If it was staged, stage it again.'
    endif

    return l:reason is v:null ? 'Autocommands are off, so its fix is not saved.' : l:reason
endfunction

function! s:WriteIfFinished(save) abort
    if get(s:saves, a:save.buffer) is a:save && !keg#ale#IsFixing(a:save.buffer, a:save.run)
        let l:reason = s:Conclude(a:save)

        if !empty(l:reason)
            call keg#save#missed#Add(a:save.buffer, l:reason)
        endif

        call filter(s:saves, 'v:val isnot a:save')
    endif
endfunction

function! s:WriteFinished(...) abort
    " One write must not begin within another.
    for l:save in keg#save#IsWriting() || s:is_writing ? [] : values(s:saves)
        call s:WriteIfFinished(l:save)
    endfor

    if empty(s:saves)
        call timer_stop(s:timer)
    endif
endfunction

function! s:IsSettled(save) abort
    call keg#fix#FinishIfAnswered(a:save.buffer)

    return !keg#ale#IsFixing(a:save.buffer, a:save.run)
endfunction

" Vim unloads each buffer as it exits, so this also serves :wq.
function! s:BeforeUnload(buffer) abort
    let l:save = get(s:saves, a:buffer, {})

    if !empty(l:save) && getbufline(a:buffer, 1, '$') ==# keg#ale#LinesBeforeFix(l:save.run)
        if get(v:, 'exiting', v:null) isnot v:null && !s:IsSettled(l:save)
            " no-custom-checks
            echon "\rkeg: Saved. Waiting for the fix; CTRL-C skips that."
        endif

        " Only a wait in vain counts against the buffers that unload next.
        if keg#async#wait#Within(s:budget, a:buffer, function('s:IsSettled', [l:save]), keg#async#wait#Longest())
            let s:budget.spent = 0
        endif

        call s:WriteIfFinished(l:save)
    endif

    if has_key(s:saves, a:buffer)
        call remove(s:saves, a:buffer)
        call keg#save#missed#Add(a:buffer, 'It was closed before its fix came.')
        call keg#fix#Abandon(a:buffer)
    endif
endfunction

" A newer save takes the place of the one that waits.
function! keg#save#late#Forget(buffer) abort
    if has_key(s:saves, a:buffer)
        call remove(s:saves, a:buffer)
    endif
endfunction

function! keg#save#late#Follows(buffer, run) abort
    return get(get(s:saves, a:buffer, {}), 'run') is a:run
endfunction

function! keg#save#late#IsForced(buffer) abort
    return get(get(s:saves, a:buffer, {}), 'is_forced')
endfunction

function! keg#save#late#Add(buffer, run, is_forced) abort
    let s:saves[a:buffer] = {
    \   'buffer': a:buffer,
    \   'run': a:run,
    \   'is_forced': a:is_forced,
    \   'settings': s:Settings(a:buffer),
    \   'on_disk': keg#save#disk#Content(keg#buffer#Path(a:buffer)),
    \}
    " ALE has no event for a run that it drops.
    call timer_stop(s:timer)
    let s:timer = keg#load#update#Timer(200, function('s:WriteFinished'), {'repeat': -1})

    augroup keg_late
        autocmd!
        autocmd User ALEFixPost call s:WriteFinished()
        autocmd User FugitiveChanged call map(values(s:saves), {_, save -> extend(save, {'follows_git': 1})})
        autocmd BufUnload * call s:BeforeUnload(str2nr(expand('<abuf>')))
    augroup END
endfunction
