" Description: A quickfix list that changes under the user without moving them.
"   The entries of one file must stand together.

" Opening a window must not take the user out of what they are doing.
function! keg#project#quickfix#OpenWindow() abort
    if mode(1) is# 'n' && empty(getcmdwintype())
        let l:window = win_getid()
        botright cwindow
        call win_gotoid(l:window)
    endif
endfunction

function! keg#project#quickfix#IsCurrent(list) abort
    return getqflist({'id': 0}).id == a:list.id
endfunction

" A list is no longer keg's once it has been freed, or filled by something else.
function! keg#project#quickfix#IsOurs(list) abort
    let l:now = getqflist({'id': a:list.id, 'title': 0, 'size': 0})

    return l:now.id == a:list.id && l:now.title is# a:list.title && l:now.size == len(a:list.entries)
endfunction

" The new list replaces `previous` if that is the current one, so that lists do not pile up.
function! keg#project#quickfix#New(title, previous) abort
    let l:replaces = !empty(a:previous) && keg#project#quickfix#IsOurs(a:previous) && keg#project#quickfix#IsCurrent(a:previous)
    call setqflist([], l:replaces ? 'r' : ' ', {'title': a:title, 'items': []})

    return {'id': getqflist({'id': 0}).id, 'title': a:title, 'entries': [], 'files': []}
endfunction

function! s:Views() abort
    let l:views = {}

    for l:window in map(filter(getwininfo(), 'v:val.quickfix && !v:val.loclist'), 'v:val.winid')
        call win_execute(l:window, 'let l:views[l:window] = winsaveview()')
    endfor

    return l:views
endfunction

function! s:Files(entries) abort
    return map(copy(a:entries), 'get(v:val, ''filename'', ''/'')')
endfunction

function! keg#project#quickfix#Append(list, entries) abort
    let l:views = s:Views()
    call setqflist([], 'a', {'id': a:list.id, 'items': a:entries})
    call extend(a:list.entries, a:entries)
    call extend(a:list.files, s:Files(a:entries))
    call keg#buffer#positions#RestoreViews(l:views)
endfunction

function! s:Range(files, file) abort
    let l:first = index(a:files, a:file)

    return l:first < 0 ? [] : range(l:first, l:first + count(a:files, a:file) - 1)
endfunction

" Returns the last new entry of the nearest file that came before an old entry, or -1.
function! s:EndOfFileBefore(list, change, index) abort
    let l:ends = {}

    for l:position in range(len(a:change.new_files))
        let l:ends[a:change.new_files[l:position]] = l:position
    endfor

    for l:file in reverse(uniq(a:list.files[: a:index]))
        if has_key(l:ends, l:file)
            return l:ends[l:file]
        endif
    endfor

    return -1
endfunction

" Returns an entry's index after a change. For an entry that has gone it is that of
" the entry before, so that :cnext leaves out none.
function! s:Follow(list, change, index) abort
    let [l:old, l:new] = [a:list.entries, a:change.entries]
    let [l:entry, l:file] = [l:old[a:index], a:list.files[a:index]]
    let l:in_file = s:Range(a:change.new_files, l:file)
    let l:was_alike = filter(s:Range(a:list.files, l:file), 'l:old[v:val].text is# l:entry.text')
    let l:is_alike = filter(copy(l:in_file), 'l:new[v:val].text is# l:entry.text')

    if len(l:was_alike) == len(l:is_alike)
        return l:is_alike[index(l:was_alike, a:index)]
    elseif empty(l:in_file)
        return s:EndOfFileBefore(a:list, a:change, a:index)
    endif

    " Vim has moved its own entry along with the edits.
    let l:moved = get(getqflist({'id': a:list.id, 'idx': a:index + 1, 'items': 0}).items, 0, {})
    let l:moved = get(l:moved, 'col') == get(l:entry, 'col') ? l:moved : l:entry
    let [l:line, l:column] = [get(l:moved, 'lnum'), get(l:moved, 'col')]
    call filter(l:is_alike, 'get(l:new[v:val], ''lnum'') == l:line && get(l:new[v:val], ''col'') == l:column')
    let l:before = filter(copy(l:in_file), {_, each ->
    \   get(l:new[each], 'lnum') < l:line || get(l:new[each], 'lnum') == l:line && get(l:new[each], 'col') < l:column
    \})

    return get(l:is_alike, 0, get(l:before, -1, l:in_file[0] - 1))
endfunction

function! s:FollowNumber(list, change, number) abort
    " A user at the top has not begun, and wants the entries that come in above too.
    return a:number < 1 || a:number > len(a:list.entries) || a:number == 1 && !a:change.keeps_first
    \   ? 1
    \   : max([s:Follow(a:list, a:change, a:number - 1) + 1, 1])
endfunction

" Keeps the current entry, and each window's cursor and view, on the same problem.
function! keg#project#quickfix#Replace(list, entries, keeps_first) abort
    let l:change = {'entries': a:entries, 'new_files': s:Files(a:entries), 'keeps_first': a:keeps_first}
    let l:current = s:FollowNumber(a:list, l:change, getqflist({'id': a:list.id, 'idx': 0}).idx)
    let l:views = s:Views()

    " Vim draws the window anew even if it shows another list.
    for l:view in keg#project#quickfix#IsCurrent(a:list) ? values(l:views) : []
        let l:line = s:FollowNumber(a:list, l:change, l:view.lnum)
        let l:view.topline = l:view.topline == 1 ? 1 : max([l:view.topline + l:line - l:view.lnum, 1])
        let l:view.lnum = l:line
    endfor

    call setqflist([], 'r', {'id': a:list.id, 'title': a:list.title, 'items': a:entries})
    let [a:list.entries, a:list.files] = [a:entries, l:change.new_files]

    if l:current > 1
        call setqflist([], 'a', {'id': a:list.id, 'idx': l:current})
    endif

    call keg#buffer#positions#RestoreViews(l:views)
endfunction
