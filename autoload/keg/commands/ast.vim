" Description: :KegAst, a buffer's syntax tree beside it.

" There is one tree at a time: its `source` and `tree` buffers, and its `rows`.
let s:view = {}

function! s:Compare(line, column, position) abort
    return a:line != a:position[0] ? a:line - a:position[0] : a:column - a:position[1]
endfunction

" Returns the index of the innermost node at a position. Rows are in the source's order,
" so that is the last one which starts by then and has not yet ended.
function! s:RowAt(position) abort
    let [l:low, l:high] = [0, len(s:view.rows) - 1]

    while l:low < l:high
        let l:middle = (l:low + l:high + 1) / 2

        if s:Compare(s:view.rows[l:middle].lnum, s:view.rows[l:middle].col, a:position) <= 0
            let l:low = l:middle
        else
            let l:high = l:middle - 1
        endif
    endwhile

    while l:low > 0 && s:Compare(get(s:view.rows[l:low], 'end_lnum'), get(s:view.rows[l:low], 'end_col'), a:position) < 0
        let l:low -= 1
    endwhile

    return l:low
endfunction

function! s:ClearHighlight() abort
    for [l:window, l:match] in s:view.matches
        silent! call matchdelete(l:match, l:window)
    endfor

    let s:view.matches = []
endfunction

function! s:FollowSource() abort
    let l:window = bufwinid(s:view.source)

    if !empty(s:view.rows) && l:window > 0
        let l:index = s:RowAt(getcurpos(l:window)[1:2])
        call win_execute(bufwinid(s:view.tree), 'call cursor(l:index + 1, 1) | normal! ^')
    endif
endfunction

function! s:HighlightSource() abort
    call s:ClearHighlight()
    let l:row = get(s:view.rows, line('.') - 1, {})
    let l:window = bufwinid(s:view.source)

    if !empty(l:row) && l:window > 0
        let [l:last, l:end] = [get(l:row, 'end_lnum', l:row.lnum), get(l:row, 'end_col', l:row.col)]
        " Each character is matched alone, so a node that starts above the window still shows.
        let l:pattern = printf('\v%%(%%%dl%%>%dc|%%>%dl)%%(%%%dl%%<%dc|%%<%dl).', l:row.lnum, l:row.col - 1, l:row.lnum, l:last, l:end + 1, l:last)
        call add(s:view.matches, [l:window, matchadd('KegAstNode', l:pattern, 20, -1, {'window': l:window})])
        call win_execute(l:window, 'call cursor(l:row.lnum, l:row.col) | normal! zv')
    endif
endfunction

function! s:CopySelector() abort
    let l:row = get(s:view.rows, line('.') - 1, {})

    if !empty(l:row)
        call setreg(v:register, l:row.selector, 'c')
        call keg#ui#message#Info('Copied ' . l:row.selector)
    endif
endfunction

function! s:OnReply(reply) abort
    let s:view.rows = has_key(a:reply, 'result') ? a:reply.result.rows : []
    call keg#ui#scratch#Fill(s:view.tree, has_key(a:reply, 'result')
    \   ? map(copy(s:view.rows), 'repeat(''  '', v:val.depth) . v:val.text')
    \   : [a:reply.error.message])
    call s:FollowSource()
endfunction

function! s:Refresh() abort
    call keg#daemon#request#Cancel(s:view.request)
    let s:view.request = keg#daemon#request#Send(s:view.source, keg#buffer#TextMessage(s:view.source, 'ast'), function('s:OnReply'))
endfunction

function! s:Forget() abort
    if !empty(s:view)
        call keg#daemon#request#Cancel(s:view.request)
        call s:ClearHighlight()
        autocmd! keg_ast
        let s:view = {}
    endif
endfunction

function! keg#commands#ast#Close() abort
    let l:tree = get(s:view, 'tree')
    call s:Forget()

    if l:tree
        execute 'silent! bwipeout' l:tree
    endif
endfunction

function! keg#commands#ast#Open() abort
    call s:Forget()
    let [l:source, l:window] = [bufnr(''), win_getid()]
    let l:tree = keg#ui#scratch#Open('keg-ast', 'vertical rightbelow', ['Parsing...'])
    let s:view = {'source': l:source, 'tree': l:tree, 'rows': [], 'matches': [], 'request': 0}
    setlocal cursorline nowrap shiftwidth=2 foldmethod=indent foldlevel=999
    nnoremap <buffer> <silent> gy :<C-u>call <SID>CopySelector()<CR>
    highlight default link KegAstNode Visual

    augroup keg_ast
        autocmd CursorMoved <buffer> call s:HighlightSource()
        autocmd WinLeave <buffer> call s:ClearHighlight()
        autocmd BufWipeout <buffer> call s:Forget()
        execute 'autocmd CursorMoved <buffer=' . l:source . '> call s:FollowSource()'
        execute 'autocmd TextChanged,InsertLeave <buffer=' . l:source . '> call s:Refresh()'
    augroup END

    call win_gotoid(l:window)
    call s:Refresh()
endfunction
