" Description: Whether a buffer's file is still as it was saved.

" A file's time counts whole seconds, so its content is compared too.
function! keg#save#disk#Content(path) abort
    return filereadable(a:path) && getftype(resolve(a:path)) is# 'file' ? [readfile(a:path, 'b')] : []
endfunction

function! keg#save#disk#State(path) abort
    return [getftime(a:path), keg#save#disk#Content(a:path)]
endfunction

function! s:OnChanged() abort
    " With 'ask', Vim silently accepts a file whose time alone has changed.
    " A new mode comes with the same text too, but only a reload notes its time.
    let v:fcs_choice = get({'time': 'ask', 'mode': 'reload'}, v:fcs_reason, '')
    let s:has_changed = empty(v:fcs_choice)
endfunction

" Before writing over a file with a newer time Vim asks, and takes the next key
" for the answer. Returns whether the current buffer is safe from that.
function! keg#save#disk#AcceptNewTime() abort
    let s:has_changed = 0
    let l:autoread = &l:autoread

    augroup keg_disk
        autocmd FileChangedShell <buffer> call s:OnChanged()
    augroup END

    try
        setlocal noautoread

        return keg#buffer#WithEvents({-> execute('checktime ' . bufnr(''))}) isnot v:null && !s:has_changed
    finally
        autocmd! keg_disk
        execute 'setlocal' l:autoread is 1 ? 'autoread' : l:autoread is 0 ? 'noautoread' : 'autoread<'
    endtry
endfunction
