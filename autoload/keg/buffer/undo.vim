" Description: Undo and redo for a fix that changes the line breaks, the BOM or the
"   final newline. Vim keeps those in options, which its own undo leaves alone.

function! s:IsUndone(change) abort
    for l:entry in undotree().entries
        if has_key(l:entry, 'curhead') || l:entry.seq == a:change
            return has_key(l:entry, 'curhead')
        endif
    endfor

    " It is on another branch, or else too old to be undone.
    return a:change > get(undotree().entries, 0, {'seq': a:change}).seq || s:HasBranch(undotree().entries[:0], a:change)
endfunction

function! s:HasBranch(entries, change) abort
    return !empty(filter(copy(a:entries), {_, entry -> entry.seq == a:change || s:HasBranch(get(entry, 'alt', []), a:change)}))
endfunction

" Gives the current buffer the format that goes with its place in the undo tree.
function! keg#buffer#undo#Follow() abort
    let l:fix = get(b:, 'keg_format_fix', {})

    if !empty(l:fix) && &modifiable && s:IsUndone(l:fix.change) != l:fix.is_undone
        let l:fix.is_undone = !l:fix.is_undone
        call keg#buffer#edit#SetFormat(l:fix.is_undone ? l:fix.before : l:fix.after)
    endif
endfunction

function! keg#buffer#undo#NoteFormat(before, after) abort
    let l:last = get(b:, 'keg_format_fix', {})
    " Two fixers in a row make one change.
    let l:before = get(l:last, 'change', -1) == changenr() ? l:last.before : a:before
    let b:keg_format_fix = {'change': changenr(), 'before': l:before, 'after': a:after, 'is_undone': 0}
endfunction
