" Description: Applying the daemon's edits to the current buffer.

function! keg#buffer#edit#CanBeSaved(edits) abort
    if &fileencoding =~# '^$\|^u' || &encoding isnot# 'utf-8'
        return 1
    endif

    let l:text = join(map(copy(a:edits), 'join(v:val.lines)'))

    return iconv(iconv(l:text, 'utf-8', &fileencoding), &fileencoding, 'utf-8') is# l:text
endfunction

" The edits are made from the bottom up, so that each one's line numbers still hold.
function! s:Replace(edits) abort
    for l:edit in reverse(copy(a:edits))
        let l:kept = min([l:edit.end - l:edit.start, len(l:edit.lines)])

        if l:kept > 0
            call setline(l:edit.start + 1, l:edit.lines[: l:kept - 1])
        endif

        if l:kept < len(l:edit.lines)
            call append(l:edit.start + l:kept, l:edit.lines[l:kept :])
        elseif l:edit.start + l:kept < l:edit.end
            silent call deletebufline('%', l:edit.start + l:kept + 1, l:edit.end)
        endif
    endfor
endfunction

" CTRL-C may come between two edits, and half of them can lose text.
function! s:ReplaceAtomically(edits) abort
    let l:original = getline(1, '$')

    try
        call s:Replace(a:edits)
        let l:original = []
    finally
        if !empty(l:original) && l:original !=# getline(1, '$')
            call s:Replace([{'start': 0, 'end': line('$'), 'lines': l:original}])
        endif
    endtry
endfunction

function! keg#buffer#edit#SetFormat(format) abort
    let l:was = keg#buffer#Format(bufnr(''))

    if a:format.fileformat isnot# l:was.fileformat
        let &l:fileformat = a:format.fileformat
    endif

    if a:format.bom isnot l:was.bom
        let &l:bomb = a:format.bom ? 1 : 0
    endif

    if a:format.finalNewline isnot l:was.finalNewline
        let &l:endofline = a:format.finalNewline ? 1 : 0
        let &l:fixendofline = &l:fixendofline && &l:endofline
    endif
endfunction

" Marks the last change as a fix, which a save must not make again once it is undone.
function! keg#buffer#edit#NoteFix() abort
    let b:keg_changes = extend(get(b:, 'keg_changes', {}), {changenr(): 1})
endfunction

" Applies the daemon's edits and format. `kind` is 'fix', 'joined' for one that is undone
" together with the last fix, or 'choice' for one from a menu. Returns why they cannot
" be applied, or ''.
function! keg#buffer#edit#Apply(result, kind) abort
    if !&modifiable
        return 'The buffer is not modifiable.'
    elseif &binary && (a:result.format.bom || a:result.format.fileformat isnot# 'unix')
        return 'With ''binary'' set, a fix would lose the line ends or the BOM.'
    elseif !keg#buffer#edit#CanBeSaved(a:result.edits)
        return 'The fix needs a character that ' . &fileencoding . ' does not have.'
    endif

    let l:format = keg#buffer#Format(bufnr(''))
    " A new format alone is a change to undo as well.
    let l:edits = empty(a:result.edits) && a:result.format !=# l:format
    \   ? [{'start': 0, 'end': 1, 'lines': getline(1, 1)}]
    \   : a:result.edits

    if !empty(l:edits)
        let l:positions = keg#buffer#positions#Save(a:result.edits)

        if a:kind is# 'joined'
            undojoin
        else
            " Setting this option starts a new undo block.
            let &l:undolevels = &l:undolevels
        endif

        try
            keepjumps call s:ReplaceAtomically(l:edits)
        catch /E523\|E565\|E578/
            return 'The buffer cannot be changed just now.'
        endtry

        call keg#buffer#positions#Restore(l:positions)

        if a:kind isnot# 'choice'
            call keg#buffer#edit#NoteFix()
        endif
    endif

    if a:result.format !=# l:format
        call keg#buffer#edit#SetFormat(a:result.format)
        call keg#buffer#undo#NoteFormat(l:format, a:result.format)
    endif

    return ''
endfunction
