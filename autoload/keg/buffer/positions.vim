" Description: Keeping cursors, marks and signs on their text through edits.
"   Vim moves what lies between edits. What lies within one is found again here.

" A formatter adds and removes these, so only the other bytes are significant. Only count() and
" strpart() see a whole edit: Vim's patterns are too slow for one long line.
let s:insignificant = [' ', "\t", "\n", "\r", '''', '"', '`', ';', ',', '(', ')']
let s:insignificant_run = '[ \t\n\r''"`;,()]\+'
let s:nearby = 200

function! s:CountSignificant(text) abort
    let l:count = len(a:text)

    for l:character in s:insignificant
        let l:count -= count(a:text, l:character)
    endfor

    return l:count
endfunction

" Returns the offset of the significant byte that has `index` such bytes before it.
function! s:OffsetOf(text, index) abort
    if len(a:text) <= 1
        return len(a:text) - (s:CountSignificant(a:text) > a:index)
    endif

    let l:half = len(a:text) / 2
    let l:count = s:CountSignificant(strpart(a:text, 0, l:half))

    return a:index < l:count
    \   ? s:OffsetOf(strpart(a:text, 0, l:half), a:index)
    \   : l:half + s:OffsetOf(strpart(a:text, l:half), a:index - l:count)
endfunction

function! s:SignificantAt(text, offset) abort
    return substitute(strpart(a:text, a:offset, s:nearby), s:insignificant_run, '', 'g')
endfunction

" Vim holds a NUL as a newline, which must not count as a line break.
function! s:Joined(lines) abort
    let l:text = join(a:lines, "\n")

    return count(l:text, "\n") < len(a:lines) ? l:text : join(map(copy(a:lines), 'tr(v:val, "\n", " ")'), "\n")
endfunction

" A position goes where the nearest significant byte on its line goes.
function! s:Follow(edit, row, byte) abort
    if !has_key(a:edit, 'old')
        let a:edit.old = getline(a:edit.start + 1, a:edit.end)
        let [a:edit.before, a:edit.after] = [s:Joined(a:edit.old), s:Joined(a:edit.lines)]
        let a:edit.growth = s:CountSignificant(a:edit.after) - s:CountSignificant(a:edit.before)
    endif

    let l:line = a:edit.old[a:row]
    let l:byte = max([min([a:byte, len(l:line) - 1]), 0])
    let l:in_line = max([s:CountSignificant(strpart(l:line, 0, l:byte + 1)) - 1, 0])
    let l:anchor = s:OffsetOf(l:line, l:in_line)

    if l:anchor >= len(l:line)
        return [min([a:row, len(a:edit.lines) - 1]), l:byte]
    endif

    let l:start = a:row > 0 ? len(join(a:edit.old[: a:row - 1], "\n")) + 1 : 0
    let l:index = s:CountSignificant(strpart(a:edit.before, 0, l:start)) + l:in_line
    " A fix may have changed the text on one side. The other is counted from.
    let l:offset = s:OffsetOf(a:edit.after, max([l:index + a:edit.growth, 0]))
    let [l:was, l:is] = [s:SignificantAt(a:edit.before, l:start + l:anchor), s:SignificantAt(a:edit.after, l:offset)]

    if a:edit.growth != 0 && stridx(l:was, l:is) != 0 && stridx(l:is, l:was) != 0
        let l:offset = s:OffsetOf(a:edit.after, l:index)
    endif

    let l:above = strpart(a:edit.after, 0, l:offset)
    let l:row = count(l:above, "\n")
    let l:byte += l:offset - strridx(l:above, "\n") - 1 - l:anchor

    return [l:row, max([min([l:byte, len(a:edit.lines[l:row]) - 1]), 0])]
endfunction

" Returns copies of the edits, each with the number of lines that it and those above add.
function! s:WithShifts(edits) abort
    let l:edits = map(copy(a:edits), 'copy(v:val)')
    let l:shift = 0

    for l:edit in l:edits
        let l:shift += len(l:edit.lines) - (l:edit.end - l:edit.start)
        let l:edit.shift = l:shift
    endfor

    return l:edits
endfunction

" Returns the line and column after the edits, and whether one of them covers the position.
function! s:Map(edits, line, column) abort
    let [l:above, l:high] = [0, len(a:edits)]

    while l:above < l:high
        let l:middle = (l:above + l:high) / 2
        let [l:above, l:high] = a:edits[l:middle].end < a:line ? [l:middle + 1, l:high] : [l:above, l:middle]
    endwhile

    let l:shift = l:above > 0 ? a:edits[l:above - 1].shift : 0
    let l:edit = get(a:edits, l:above, {'start': a:line})

    if a:line <= l:edit.start
        return [a:line + l:shift, a:column, 0]
    endif

    let [l:row, l:byte] = empty(l:edit.lines) ? [0, 0] : s:Follow(l:edit, a:line - l:edit.start - 1, a:column - 1)

    return [l:edit.start + l:shift + l:row + 1, l:byte + 1, 1]
endfunction

function! s:SaveView(edits, views) abort
    let l:view = winsaveview()
    let [l:line, l:column, l:is_covered] = s:Map(a:edits, l:view.lnum, l:view.col + 1)
    " The cursor stays at its height in the window.
    let l:view.topline = max([l:view.topline + l:line - l:view.lnum, 1])
    let l:view.lnum = l:line

    if l:is_covered
        let l:view.curswant = l:view.curswant == l:view.col ? l:column - 1 : l:view.curswant
        let l:view.col = l:column - 1
    endif

    let a:views[win_getid()] = l:view
endfunction

" This must be called before the edits are made.
function! keg#buffer#positions#Save(edits) abort
    let l:buffer = bufnr('')
    let l:positions = {'views': {}, 'marks': [], 'signs': []}
    let l:edits = s:WithShifts(a:edits)

    for l:window in win_findbuf(l:buffer)
        call win_execute(l:window, 'call s:SaveView(l:edits, l:positions.views)')
    endfor

    for l:mark in getmarklist(l:buffer) + getmarklist()
        if l:mark.pos[0] == l:buffer && l:mark.mark =~# '^''[a-zA-Z<>'']$'
            let [l:line, l:column, l:is_covered] = s:Map(l:edits, l:mark.pos[1], l:mark.pos[2])

            if l:is_covered
                call add(l:positions.marks, [l:mark.mark, l:line, l:column])
            endif
        endif
    endfor

    " A sign has no column, so only an edit of several lines can displace it.
    let l:wide = filter(l:edits, 'v:val.end - v:val.start != 1 || len(v:val.lines) != 1')

    for l:sign in empty(l:wide) ? [] : sign_getplaced(l:buffer, {'group': '*'})[0].signs
        " ALE places its own anew, and one without a name is an extmark of Neovim's.
        if l:sign.group !~# '^ale' && !empty(get(l:sign, 'name'))
            let [l:sign.lnum, l:column, l:is_covered] = s:Map(l:wide, l:sign.lnum, 1)
            call extend(l:positions.signs, l:is_covered ? [l:sign] : [])
        endif
    endfor

    return l:positions
endfunction

function! keg#buffer#positions#Restore(positions) abort
    let l:buffer = bufnr('')

    for [l:mark, l:line, l:column] in a:positions.marks
        call setpos(l:mark, [l:buffer, min([l:line, line('$')]), l:column, 0])
    endfor

    for l:sign in a:positions.signs
        call sign_unplace(l:sign.group, {'buffer': l:buffer, 'id': l:sign.id})
        call sign_place(l:sign.id, l:sign.group, l:sign.name, l:buffer, {
        \   'lnum': min([l:sign.lnum, line('$')]),
        \   'priority': l:sign.priority,
        \})
    endfor

    call keg#buffer#positions#RestoreViews(a:positions.views)
endfunction

function! keg#buffer#positions#RestoreViews(views) abort
    for [l:window, l:view] in items(a:views)
        call win_execute(str2nr(l:window), 'call winrestview(l:view)')
    endfor
endfunction
