" Description: One connection to the daemon, in Vim and in Neovim.

let s:connection = {}

function! keg#socket#IsSupported() abort
    return has('nvim') || has('patch-8.2.4684')
endfunction

" The path of the open socket, or ''.
function! keg#socket#Path() abort
    return get(s:connection, 'path', '')
endfunction

function! s:OnClose(connection, ...) abort
    if a:connection is s:connection
        let s:connection = {}

        if has('nvim')
            silent! call chanclose(a:connection.channel)
        elseif ch_status(a:connection.channel) is# 'open'
            call ch_close(a:connection.channel)
        endif

        call a:connection.on_close()
    endif
endfunction

" Neovim hands over pieces. Each but the last ends a line.
function! s:OnNeovimData(connection, channel, pieces, stream) abort
    if a:pieces ==# ['']
        return s:OnClose(a:connection)
    endif

    call add(a:connection.unfinished, a:pieces[0])

    if len(a:pieces) > 1
        let l:lines = [join(a:connection.unfinished, '')] + a:pieces[1:-2]
        let a:connection.unfinished = a:pieces[-1:]

        for l:line in l:lines
            call a:connection.on_line(l:line)
        endfor
    endif
endfunction

" Vim also hands over the part of a line that a dying daemon had written.
function! s:OnVimLine(connection, channel, line) abort
    call a:connection.on_line(a:line)
endfunction

" Writes block. With 'noblock' Vim would not finish a long one during :sleep.
function! keg#socket#Open(path, OnLine, OnClose) abort
    let l:connection = {'path': a:path, 'on_line': a:OnLine, 'on_close': a:OnClose, 'unfinished': []}

    try
        let l:connection.channel = has('nvim')
        \   ? sockconnect('pipe', a:path, {'on_data': function('s:OnNeovimData', [l:connection])})
        \   : ch_open('unix:' . a:path, {
        \       'mode': 'nl',
        \       'callback': function('s:OnVimLine', [l:connection]),
        \       'close_cb': function('s:OnClose', [l:connection]),
        \   })
    catch /E90[12]\|connection failed/
        return 0
    endtry

    let s:connection = l:connection

    return 1
endfunction

" A failure closes the connection, and so is told to its `OnClose`.
function! keg#socket#Send(line) abort
    try
        if has('nvim')
            call chansend(s:connection.channel, a:line . "\n")
        else
            call ch_sendraw(s:connection.channel, a:line . "\n")
        endif
    catch /^Vim(call):/
        call keg#socket#Close()
    endtry
endfunction

function! keg#socket#Close() abort
    if !empty(s:connection)
        call s:OnClose(s:connection)
    endif
endfunction
