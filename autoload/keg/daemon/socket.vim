" Description: One connection to the daemon, in Vim and in Neovim.

let s:connection = {}
let s:timeout = 10000
let s:ping_interval = 1000
let s:flush_interval = 2

function! keg#daemon#socket#Path() abort
    return get(s:connection, 'path', '')
endfunction

function! s:OnClose(connection, ...) abort
    if a:connection is s:connection
        let s:connection = {}
        call timer_stop(a:connection.timer)

        if has('nvim')
            silent! call chanclose(a:connection.channel)
        elseif ch_status(a:connection.channel) is# 'open'
            call ch_close(a:connection.channel)
        endif

        call a:connection.on_close(a:connection.silence >= s:timeout)
    endif
endfunction

" A ping's id is minus the number of lines that were sent before it.
function! s:OnLine(connection, line) abort
    let a:connection.silence = 0

    if a:line[:6] is# '{"id":-'
        let [a:connection.received, a:connection.next_ping] = [str2nr(a:line[7:]), 0]
    endif

    call a:connection.on_line(a:line)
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
            call s:OnLine(a:connection, l:line)
        endfor
    endif
endfunction

" `callbacks` has `on_line`, `is_awaited` and `on_close`, which gets whether the daemon timed out.
function! keg#daemon#socket#Open(path, callbacks) abort
    let l:connection = extend({'path': a:path, 'unfinished': [], 'timer': -1}, a:callbacks)
    call extend(l:connection, {'sent': 0, 'received': 0, 'next_ping': 0, 'silence': 0})

    try
        let l:connection.channel = has('nvim')
        \   ? sockconnect('pipe', a:path, {'on_data': keg#load#update#Guard(function('s:OnNeovimData', [l:connection]))})
        \   : ch_open('unix:' . a:path, {
        \       'mode': 'nl',
        \       'noblock': 1,
        \       'callback': keg#load#update#Guard({_, line -> s:OnLine(l:connection, line)}),
        \       'close_cb': keg#load#update#Guard(function('s:OnClose', [l:connection])),
        \   })
    catch /E90[12]\|connection failed/
        return 0
    endtry

    let s:connection = l:connection

    return 1
endfunction

" Vim learns that a daemon has ended only when it next waits for a key.
function! keg#daemon#socket#IsListening() abort
    try
        if has('nvim')
            call chanclose(sockconnect('pipe', keg#daemon#socket#Path(), {'on_data': {-> 0}}))
        else
            call ch_close(ch_open('unix:' . keg#daemon#socket#Path()))
        endif
    catch /E90[126]\|connection failed/
        return 0
    endtry

    return 1
endfunction

" A failure closes the connection, so `on_close` reports it.
function! s:Write(text) abort
    try
        if has('nvim')
            call chansend(s:connection.channel, a:text)
        else
            call ch_sendraw(s:connection.channel, a:text)
        endif
    catch /^Vim(call):/
        call keg#daemon#socket#Close()
    endtry
endfunction

function! s:MayHaveUnsent() abort
    return !has('nvim') && !empty(s:connection) && s:connection.received < s:connection.sent
endfunction

" Vim keeps what a socket has no room for, and tries again only at the next write.
function! keg#daemon#socket#Flush() abort
    if s:MayHaveUnsent()
        call s:Write('')
    endif
endfunction

function! s:Schedule() abort
    if !empty(s:connection)
        let l:delay = s:MayHaveUnsent() ? s:flush_interval : s:ping_interval
        let l:Tick = function('s:Tick', [keg#async#wait#Now()])
        let [l:last, s:connection.timer] = [s:connection.timer, keg#async#timer#After(l:delay, l:Tick)]
        call timer_stop(l:last)
    endif
endfunction

" A daemon answers a ping at once, however long its workers take.
function! s:Tick(since) abort
    if empty(s:connection) || s:connection.received == s:connection.sent && !s:connection.is_awaited()
        return
    endif

    " Vim itself may have been busy or suspended.
    let s:connection.silence += min([float2nr(keg#async#wait#Now() - a:since), s:ping_interval])

    if s:connection.silence >= s:timeout
        call keg#daemon#socket#Close()
    elseif keg#async#wait#Now() < s:connection.next_ping
        call keg#daemon#socket#Flush()
    else
        " If CTRL-C takes its answer, the next ping has to do.
        let s:connection.next_ping = keg#async#wait#Now() + s:ping_interval
        call s:Write(json_encode({'v': 1, 'id': -s:connection.sent, 'command': 'ping'}) . "\n")
    endif

    call s:Schedule()
endfunction

function! keg#daemon#socket#NextLine() abort
    return get(s:connection, 'sent') + 1
endfunction

function! keg#daemon#socket#Send(line) abort
    if !empty(s:connection)
        let s:connection.sent += 1
        call s:Write(a:line . "\n")
    endif

    " Putting off Neovim's ping at each line would hide a silent daemon from one who types.
    if !empty(s:connection) && (!has('nvim') || empty(timer_info(s:connection.timer)))
        call s:Schedule()
    endif
endfunction

function! keg#daemon#socket#Close() abort
    if !empty(s:connection)
        call s:OnClose(s:connection)
    endif
endfunction

" Closes the connection without calling its `on_close`.
function! keg#daemon#socket#Drop() abort
    if !empty(s:connection)
        let s:connection.on_close = {_ -> 0}
        call keg#daemon#socket#Close()
    endif
endfunction
