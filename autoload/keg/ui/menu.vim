" Description: A menu in the editor's own manner.

let s:last_id = 0
" Only the newest menu counts: a picker may leave an older one open.
let s:open = {}

" `index` counts from 1, and anything less cancels.
function! keg#ui#menu#Chosen(id, index) abort
    if get(s:open, 'id') == a:id
        let [l:menu, s:open] = [s:open, {}]

        if a:index > 0 && a:index <= len(l:menu.items)
            call l:menu.on_chosen(l:menu.items[a:index - 1])
        endif
    endif
endfunction

function! s:OnKey(count, popup, key) abort
    if a:key =~# '^[1-9]$' && str2nr(a:key) <= a:count
        call popup_close(a:popup, str2nr(a:key))

        return 1
    endif

    return popup_filter_menu(a:popup, a:key)
endfunction

" Each item has a `title`. Calls back with the one that is chosen, if any.
function! keg#ui#menu#Show(items, OnChosen) abort
    let s:last_id += 1
    let l:id = s:last_id
    let s:open = {'id': l:id, 'items': a:items, 'on_chosen': a:OnChosen}
    let l:titles = map(copy(a:items), 'strtrans(v:val.title)')
    let l:numbered = map(copy(l:titles), {index, title -> printf('%*d %s', len(len(a:items)), index + 1, title)})

    " Without this, an earlier message would push the menu up, or need Enter.
    redraw

    if has('nvim')
        call luaeval('vim.ui.select(_A[2], {prompt = "Fixes:", kind = "keg"},'
        \   . ' function(_, index) vim.fn["keg#ui#menu#Chosen"](_A[1], index or 0) end) and nil', [l:id, l:titles])
    else
        call popup_menu(l:numbered, {
        \   'pos': 'topleft',
        \   'line': 'cursor+1',
        \   'col': 'cursor',
        \   'maxheight': max([max([screenrow() - 1, &lines - screenrow()]) - 3, 1]),
        \   'filter': function('s:OnKey', [len(a:items)]),
        \   'callback': {_, index -> keg#ui#menu#Chosen(l:id, index)},
        \})
    endif
endfunction
