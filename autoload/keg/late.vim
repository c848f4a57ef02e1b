" Description: Fixes that were not ready when their buffer was written.

let s:longest_wait = 10000
let s:budget = keg#wait#Budget()
let s:saves = {}

" A file's time counts whole seconds, so its content is compared too.
function! keg#late#OnDisk(path) abort
    return filereadable(a:path) ? [getftime(a:path), readfile(a:path, 'b')] : []
endfunction

" Whether someone else has written the file since the save that this run follows.
function! keg#late#IsOvertaken(buffer, run) abort
    let l:save = get(s:saves, a:buffer, {})

    return get(l:save, 'run') is a:run && keg#late#OnDisk(l:save.path) !=# l:save.on_disk
endfunction

function! s:Write(save) abort
    try
        execute 'silent noautocmd keepalt lockmarks write' . (a:save.is_forced ? '!' : '')
    catch
        call keg#message#Warn('The fix is not saved: ' . substitute(v:exception, '^Vim(\a*):', '', ''))
    endtry
endfunction

function! s:WriteFinished() abort
    for l:save in filter(values(s:saves), '!keg#ale#IsFixing(v:val.buffer, v:val.run)')
        let l:buffer = l:save.buffer
        " What was typed since the save is the user's to write.
        let l:is_due = getbufvar(l:buffer, '&modified')
        \   && keg#ale#LinesAfterFix(l:save.run) isnot v:null
        \   && keg#ale#LinesAfterFix(l:save.run) ==# getbufline(l:buffer, 1, '$')
        \   && keg#buffer#Path(l:buffer) is# l:save.path
        \   && !keg#late#IsOvertaken(l:buffer, l:save.run)
        call remove(s:saves, l:buffer)

        if l:is_due
            call keg#buffer#Call(l:buffer, function('s:Write', [l:save]))
        endif
    endfor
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
        if keg#wait#Within(s:budget, a:buffer, function('s:IsSettled', [l:save]), s:longest_wait)
            let s:budget.spent = 0
        endif

        call s:WriteFinished()
    endif

    if has_key(s:saves, a:buffer)
        call remove(s:saves, a:buffer)
        call keg#fix#Abandon(a:buffer)
    endif
endfunction

function! keg#late#Add(buffer, run, is_forced) abort
    let l:path = keg#buffer#Path(a:buffer)
    let s:saves[a:buffer] = {
    \   'buffer': a:buffer,
    \   'run': a:run,
    \   'is_forced': a:is_forced,
    \   'path': l:path,
    \   'on_disk': keg#late#OnDisk(l:path),
    \}

    augroup keg_late
        autocmd!
        autocmd User ALEFixPost call s:WriteFinished()
        autocmd BufUnload * call s:BeforeUnload(str2nr(expand('<abuf>')))
    augroup END
endfunction
