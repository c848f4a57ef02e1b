" Description: Keeping cursors, marks and signs on their text through edits.
"   Vim moves what lies between edits. What lies within one is found again here.

" What a formatter neither adds nor removes.
let s:solid = '[^[:space:]''"`;,()]'

function! s:Essence(text) abort
    return substitute(a:text, '[[:space:]''"`;,()]\+', '', 'g')
endfunction

function! s:Length(essence) abort
    return strchars(a:essence, 1)
endfunction

" The line and byte, from 0, of a solid character of some lines.
function! s:Find(lines, index) abort
    let l:left = a:index

    for l:row in range(len(a:lines))
        let l:length = s:Length(s:Essence(a:lines[l:row]))

        if l:left < l:length
            return [l:row, match(a:lines[l:row], s:solid, 0, l:left + 1)]
        endif

        let l:left -= l:length
    endfor

    return [len(a:lines) - 1, len(a:lines[-1])]
endfunction

" A place goes where the nearest solid character on its line goes.
function! s:Follow(old, new, row, byte) abort
    let l:line = a:old[a:row]
    let l:anchor = match(strpart(l:line, 0, matchend(l:line, '.', a:byte)), s:solid . '[[:space:]''"`;,()]*$')
    let l:anchor = l:anchor < 0 ? match(l:line, s:solid) : l:anchor

    if l:anchor < 0
        return [min([a:row, len(a:new) - 1]), a:byte]
    endif

    let l:rest = s:Essence(strpart(l:line, l:anchor) . join(a:old[a:row + 1 :]))
    let l:new = s:Essence(join(a:new))
    " A fix may have changed the text on one side. The other is counted from.
    let l:index = strpart(l:new, len(l:new) - len(l:rest)) is# l:rest
    \   ? s:Length(l:new) - s:Length(l:rest)
    \   : s:Length(s:Essence(join(a:old))) - s:Length(l:rest)
    let [l:row, l:byte] = s:Find(a:new, l:index)

    return [l:row, max([min([l:byte + a:byte - l:anchor, len(a:new[l:row]) - 1]), 0])]
endfunction

" Returns the line and column after the edits, and whether one of them covers the place.
function! s:Map(edits, line, column) abort
    let l:shift = 0

    for l:edit in a:edits
        if a:line <= l:edit.start
            break
        elseif a:line <= l:edit.end
            let l:old = getline(l:edit.start + 1, l:edit.end)
            let l:row = a:line - l:edit.start - 1
            let l:byte = max([min([a:column, len(l:old[l:row])]) - 1, 0])
            let [l:row, l:byte] = empty(l:edit.lines) ? [0, 0] : s:Follow(l:old, l:edit.lines, l:row, l:byte)

            return [l:edit.start + l:shift + l:row + 1, l:byte + 1, 1]
        endif

        let l:shift += len(l:edit.lines) - (l:edit.end - l:edit.start)
    endfor

    return [a:line + l:shift, a:column, 0]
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

" To be called before the edits are made.
function! keg#places#Save(edits) abort
    let l:buffer = bufnr('')
    let l:places = {'views': {}, 'marks': [], 'signs': []}

    for l:window in win_findbuf(l:buffer)
        call win_execute(l:window, 'call s:SaveView(a:edits, l:places.views)')
    endfor

    for l:mark in getmarklist(l:buffer) + getmarklist()
        if l:mark.pos[0] == l:buffer && l:mark.mark =~# '^''[a-zA-Z<>'']$'
            let [l:line, l:column, l:is_covered] = s:Map(a:edits, l:mark.pos[1], l:mark.pos[2])

            if l:is_covered
                call add(l:places.marks, [l:mark.mark, l:line, l:column])
            endif
        endif
    endfor

    " A sign has no column, so only an edit of several lines can displace it.
    let l:wide = filter(copy(a:edits), 'v:val.end - v:val.start != 1 || len(v:val.lines) != 1')

    for l:sign in empty(l:wide) ? [] : sign_getplaced(l:buffer, {'group': '*'})[0].signs
        " ALE places its own anew, and one without a name is an extmark of Neovim's.
        if l:sign.group !~# '^ale' && !empty(get(l:sign, 'name'))
            let [l:sign.lnum, l:column, l:is_covered] = s:Map(l:wide, l:sign.lnum, 1)
            call extend(l:places.signs, l:is_covered ? [l:sign] : [])
        endif
    endfor

    return l:places
endfunction

function! keg#places#Restore(places) abort
    let l:buffer = bufnr('')

    for [l:mark, l:line, l:column] in a:places.marks
        call setpos(l:mark, [l:buffer, min([l:line, line('$')]), l:column, 0])
    endfor

    for l:sign in a:places.signs
        call sign_unplace(l:sign.group, {'buffer': l:buffer, 'id': l:sign.id})
        call sign_place(l:sign.id, l:sign.group, l:sign.name, l:buffer, {
        \   'lnum': min([l:sign.lnum, line('$')]),
        \   'priority': l:sign.priority,
        \})
    endfor

    for [l:window, l:view] in items(a:places.views)
        call win_execute(str2nr(l:window), 'call winrestview(l:view)')
    endfor
endfunction
