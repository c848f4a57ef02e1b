" Description: Handing problems to ALE. Of very many, the daemon sends those near
"   the cursor, because ALE blocks Vim for about half a millisecond on each.

" `cut` has the range of lines whose problems were sent, or is {} if all were.
function! keg#lint#problems#Show(buffer, items, cut) abort
    if keg#ale#IsLinting(a:buffer)
        call keg#ale#FinishLint(a:buffer, a:items)

        if !empty(a:cut) && a:buffer == bufnr('') && empty(get(b:, 'keg_cut'))
            call keg#ui#message#Info(a:cut.message)
        endif

        call setbufvar(a:buffer, 'keg_cut', a:cut)
    endif
endfunction

function! keg#lint#problems#FollowCursor() abort
    if !empty(get(b:, 'keg_cut')) && (line('.') < b:keg_cut.first || line('.') > b:keg_cut.last)
        call keg#lint#Again(bufnr(''))
    endif
endfunction
