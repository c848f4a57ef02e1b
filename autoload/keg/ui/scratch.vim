" Description: Windows that show text of keg's own.

function! keg#ui#scratch#Fill(buffer, lines) abort
    call setbufvar(a:buffer, '&modifiable', 1)
    call setbufline(a:buffer, 1, empty(a:lines) ? [''] : a:lines)
    silent call deletebufline(a:buffer, max([len(a:lines), 1]) + 1, '$')
    call setbufvar(a:buffer, '&modifiable', 0)
endfunction

" Enters a new window, which takes the place of any with the same filetype.
function! keg#ui#scratch#Open(filetype, position, lines) abort
    for l:buffer in filter(tabpagebuflist(), 'getbufvar(v:val, ''&filetype'') is# a:filetype')
        execute 'silent! bwipeout' l:buffer
    endfor

    execute 'keepalt' a:position 'new'
    setlocal buftype=nofile bufhidden=wipe nobuflisted noswapfile nonumber norelativenumber nospell
    execute 'silent! keepalt file' a:filetype . '://' . bufnr('')
    let &l:filetype = a:filetype
    nnoremap <buffer> <silent> <nowait> q :close<CR>
    call keg#ui#scratch#Fill(bufnr(''), a:lines)

    return bufnr('')
endfunction

function! keg#ui#scratch#ShowReply(filetype, message, Format) abort
    let l:source = bufnr('')
    let l:report = keg#ui#scratch#Open(a:filetype, 'botright', ['Running...'])
    call keg#daemon#request#Send(l:source, a:message, {reply ->
    \   bufexists(l:report) ? keg#ui#scratch#Fill(l:report, a:Format(reply)) : 0
    \})
endfunction
