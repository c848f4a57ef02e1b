" Description: Handing problems to ALE. Of very many, the daemon sends those near
"   the cursor, because ALE blocks Vim for about half a millisecond on each.

function! s:FollowCursor() abort
    if line('.') < b:keg_cut.first || line('.') > b:keg_cut.last
        call keg#lint#Again(bufnr(''))
    endif
endfunction

function! s:NoteCut(buffer, cut) abort
    let l:was = getbufvar(a:buffer, 'keg_cut', {})

    if empty(a:cut) && empty(l:was)
        return
    endif

    call setbufvar(a:buffer, 'keg_cut', a:cut)

    augroup keg_problems
        execute 'autocmd! * <buffer=' . a:buffer . '>'

        if !empty(a:cut)
            execute 'autocmd CursorHold <buffer=' . a:buffer . '> call s:FollowCursor()'
        endif
    augroup END

    if empty(l:was) && a:buffer == bufnr('')
        call keg#ui#message#Info(a:cut.message)
    endif
endfunction

function! keg#lint#problems#Show(buffer, items, cut) abort
    if keg#ale#IsLinting(a:buffer)
        call keg#ale#FinishLint(a:buffer, a:items)
        call s:NoteCut(a:buffer, a:cut)
    endif
endfunction
