" Description: Handing problems to ALE without freezing Vim.
"   ALE blocks for about half a millisecond on each one. Of a long list it gets
"   those around the cursor at once, and all of them when the user is at rest.

let s:long_list = 500
let s:around_cursor = 100

function! s:Activity() abort
    return [mode(1), bufnr(''), b:changedtick, getcurpos()]
endfunction

function! s:ShowAll(buffer, items, token, activity, timer) abort
    if !keg#ale#IsAwaitingRest(a:buffer, a:token)
        return
    elseif s:Activity() ==# a:activity && mode(1) is# 'n'
        call keg#ale#FinishRest(a:buffer, a:token, a:items)
    else
        call s:ShowAllLater(a:buffer, a:items, a:token)
    endif
endfunction

" The longer ALE will block, the surer the rest must be.
function! s:ShowAllLater(buffer, items, token) abort
    call timer_start(min([len(a:items), 4000]), function('s:ShowAll', [a:buffer, a:items, a:token, s:Activity()]))
endfunction

function! keg#problems#Show(buffer, items) abort
    if !keg#ale#IsLinting(a:buffer)
        return
    elseif len(a:items) <= s:long_list
        return keg#ale#FinishLint(a:buffer, a:items)
    endif

    let l:line = bufwinid(a:buffer) > 0 ? line('.', bufwinid(a:buffer)) : 1
    let l:first = max([len(filter(copy(a:items), 'v:val.lnum < l:line')) - s:around_cursor, 0])
    let l:token = keg#ale#AwaitRest(a:buffer)
    call keg#ale#FinishLint(a:buffer, a:items[l:first : l:first + 2 * s:around_cursor - 1])
    call s:ShowAllLater(a:buffer, a:items, l:token)
endfunction
