" Description: Requests to the daemon, over the socket if possible, else by jobs.
"   Nothing here may use a timer: Vim runs none while it writes and quits.

let s:exit_not_built = 3
let s:max_attempts = 5
let s:check_timeout = 10000

let s:last_id = 0
" These requests have no answer yet. Their `route` is 'waiting', 'socket' or 'job'.
let s:requests = {}
let s:checked_nodes = {}
let s:check_start = 0
" This has the id of the latest prefetch, and its callback for progress.
let s:prefetch = {'id': v:null}

function! s:On(route) abort
    return sort(filter(values(s:requests), 'v:val.route is# a:route'), {a, b -> a.id - b.id})
endfunction

" A watch is answered only after a change, which may be long in coming.
function! s:Awaited() abort
    return filter(s:On('socket'), 'v:val.message.command isnot# ''watch''')
endfunction

function! s:Finish(request, reply, ...) abort
    if !has_key(s:requests, a:request.id)
        return
    endif

    let l:error = get(a:reply, 'error', {})

    " A result from the socket stays listed until it is handled: see s:RetryLost().
    if !empty(l:error) || a:request.route isnot# 'socket'
        call remove(s:requests, a:request.id)
    endif

    if !empty(l:error)
        call setbufvar(a:request.buffer, 'keg_last_error', l:error)
    endif

    " ALE logs a job by itself.
    if a:request.route isnot# 'job'
        call keg#ale#LogEnd(a:request.buffer, a:request.id, empty(l:error) ? 0 : 2, empty(l:error)
        \   ? a:000
        \   : [l:error.message] + split(get(l:error, 'detail', ''), "\n"))
    endif

    call a:request.on_reply(a:reply)

    if has_key(s:requests, a:request.id)
        call remove(s:requests, a:request.id)
    endif
endfunction

function! s:Log(request, where) abort
    let l:words = ['keg', a:request.message.command, get(a:request.message, 'file', ''), a:where]
    call keg#ale#LogStart(a:request.buffer, a:request.id, join(filter(l:words, '!empty(v:val)')))
endfunction

function! s:Fail(request, error) abort
    if a:request.route is# 'waiting'
        call s:Log(a:request, '')
    endif

    call s:Finish(a:request, {'error': a:error})
endfunction

" The daemon went away, or its reply did. Requests change nothing, so each is safe to repeat.
function! s:Retry(request) abort
    let a:request.attempts += 1

    if a:request.attempts < s:max_attempts
        let a:request.route = 'waiting'
        call s:Dispatch(a:request)
    else
        call s:Fail(a:request, {'kind': 'keg', 'message': 'The daemon ended before it answered. See `keg log`.'})
    endif
endfunction

" CTRL-C can end the callback that brings a reply. A ping's answer shows that:
" the daemon has read the request, and is no longer working on it.
function! s:RetryLost(lines_read, running) abort
    for l:request in s:On('socket')
        if l:request.line <= a:lines_read && index(a:running, l:request.id) < 0 && has_key(s:requests, l:request.id)
            call s:Retry(l:request)
        endif
    endfor
endfunction

" Sends a message that has no reply. It is dropped while there is no connection.
function! s:Notify(message) abort
    call keg#daemon#socket#Send(json_encode(extend({'v': 1, 'id': 0}, a:message)))
endfunction

function! s:OnLine(line) abort
    let l:reply = keg#daemon#wire#Decode(a:line)

    if empty(l:reply)
        return keg#daemon#socket#Close()
    elseif has_key(l:reply, 'event')
        if has_key(l:reply, 'notice')
            call keg#ui#message#Info(l:reply.notice)
        endif

        call keg#lint#RefreshSoon()

        " CTRL-C can end this callback, so the daemon repeats the event until it gets this.
        return s:Notify({'command': 'vim-heard'})
    elseif l:reply.id isnot v:null && l:reply.id < 0
        return s:RetryLost(-l:reply.id, l:reply.result)
    endif

    " The daemon could not read a message. It serves in order, so it was the oldest.
    let l:request = l:reply.id is v:null ? get(s:Awaited(), 0, {}) : get(s:requests, l:reply.id, {})

    if empty(l:request)
        return l:reply.id is s:prefetch.id && has_key(l:reply, 'progress') && s:prefetch.on_progress(l:reply.progress)
    elseif has_key(l:reply, 'progress')
        call l:request.on_progress(l:reply.progress)
    elseif get(get(l:reply, 'error', {}), 'kind') is# 'cancelled'
        call s:Retry(l:request)
    else
        call s:Finish(l:request, l:reply, a:line)
    endif
endfunction

function! s:OnClose(is_silent) abort
    call keg#lint#NoteLostDaemon()

    for l:request in s:On('socket')
        if a:is_silent
            call s:Fail(l:request, {'kind': 'keg', 'message': 'The daemon does not answer. :KegRestart replaces it.'})
        else
            call s:Retry(l:request)
        endif
    endfor
endfunction

" Returns '' after failing a request that cannot be sent.
function! s:Encode(request, fields) abort
    try
        return keg#daemon#wire#Encode(extend(extend({'v': 1, 'id': a:request.id}, a:request.message), a:fields))
    catch /^keg: /
        call s:Fail(a:request, {'kind': 'request', 'message': v:exception[5:]})

        return ''
    endtry
endfunction

" Unless the user has named a Node, the daemon finds each project's on the PATH.
function! s:Caller(buffer) abort
    let l:node = keg#daemon#job#NamedNode(a:buffer)

    return empty(l:node) ? {'env': environ()} : {'env': environ(), 'node': l:node}
endfunction

function! s:SendBySocket(request) abort
    let l:line = s:Encode(a:request, s:Caller(a:request.buffer))

    if !empty(l:line)
        call extend(a:request, {'route': 'socket', 'line': keg#daemon#socket#NextLine()})
        call s:Log(a:request, '(' . keg#daemon#socket#Path() . ')')
        call keg#daemon#socket#Send(l:line)
    endif
endfunction

function! s:OnRelayExit(request, exit_code, output) abort
    " Node's own warnings may come between the replies.
    let l:replies = filter(copy(a:output), 'v:val =~# ''^{"id":.*}$'' && v:val !~# ''^{"id":\d*,"progress"''')

    if a:exit_code == s:exit_not_built
        call keg#daemon#build#Start(a:request.buffer, [], function('keg#daemon#request#Resume'))
        call s:Retry(a:request)
    elseif empty(l:replies)
        call s:Fail(a:request, keg#daemon#job#Error(a:exit_code, a:output))
    else
        let l:reply = keg#daemon#wire#Decode(l:replies[-1])

        return empty(l:reply) ? s:Retry(a:request) : s:Finish(a:request, l:reply)
    endif
endfunction

" Returns the redirection that gives a request to a job, or ''.
function! s:AsInput(request, fields) abort
    let l:buffer = a:request.buffer
    let l:paths = filter(copy(a:request.message), 'v:key is# ''file''')
    let l:line = s:Encode(a:request, extend(map(l:paths, 'keg#daemon#job#MapPath(l:buffer, v:val)'), a:fields))

    return empty(l:line) ? '' : keg#daemon#job#Input(l:buffer, l:line)
endfunction

function! s:SendByJob(request) abort
    let l:input = s:AsInput(a:request, {})

    if !empty(l:input)
        let l:command = keg#daemon#job#Command(a:request.buffer, ['setup/check.js', 'vim-relay']) . l:input
        let a:request.route = 'job'
        let a:request.stop_job = keg#daemon#job#Run(a:request.buffer, l:command, function('s:OnRelayExit', [a:request]))
    endif
endfunction

function! s:Connect(path) abort
    if keg#daemon#socket#Open(a:path, {
    \   'on_line': function('s:OnLine'),
    \   'on_close': function('s:OnClose'),
    \   'is_awaited': {-> !empty(s:Awaited())},
    \})
        call s:Notify({'command': 'subscribe'})
        call s:Notify({'command': 'vim-heard'})
    endif
endfunction

function! s:OnChecked(buffer, node, directory, exit_code, output) abort
    let s:check_start = 0
    let l:hello = keg#daemon#wire#Decode(matchstr(a:output, '^{"socket":'))
    let l:waiting = filter(s:On('waiting'), 'keg#daemon#job#Node(v:val.buffer) is# a:node')

    if a:exit_code == s:exit_not_built
        call keg#daemon#build#Start(a:buffer, [], function('keg#daemon#request#Resume'))
    elseif empty(a:directory) && !empty(l:waiting) && a:exit_code != 0
    \&& (match(a:output, '^keg: ') < 0 || match(a:output, '^keg: Node .* is needed') >= 0)
        " Node is missing or too old. A shim may have a better one for the file's directory than for Vim's.
        let l:directory = expand('#' . l:waiting[0].buffer . ':p:h')
        call s:Check(l:waiting[0], a:node, isdirectory(l:directory) ? l:directory : '.')
    elseif empty(l:hello) || !keg#load#update#MayRunFromDisk()
        let l:error = call('keg#daemon#job#Error', empty(l:hello) ? [a:exit_code, a:output] : keg#daemon#job#Updated())
        call map(l:waiting, {_, request -> s:Fail(request, l:error)})
    else
        let s:checked_nodes[a:node] = 1

        if empty(keg#daemon#socket#Path())
            call keg#load#update#SetBuild(matchstr(a:output, '^build /')[len('build ') :])
            call s:Connect(l:hello.socket)
        endif

        if empty(keg#daemon#socket#Path())
            call map(l:waiting, 's:SendByJob(v:val)')
        endif
    endif

    call keg#daemon#request#Resume()
endfunction

" The version check gets the request too, so that the tools start to load at once.
function! s:Check(request, node, directory) abort
    " A job's variables differ from Vim's own, and could lead to another worker.
    let l:input = s:AsInput(a:request, s:Caller(a:request.buffer))

    if !empty(l:input)
        let s:check_start = keg#async#wait#Now()
        let l:command = keg#daemon#job#Command(a:request.buffer, ['setup/check.js', 'vim-hello', '--warm']) . l:input
        let l:cd = empty(a:directory) ? '' : 'cd ' . keg#daemon#job#Quote(a:directory) . ' && '
        call keg#daemon#job#Run(a:request.buffer, l:cd . l:command, function('s:OnChecked', [a:request.buffer, a:node, a:directory]))
    endif
endfunction

function! s:Dispatch(request) abort
    let l:buffer = a:request.buffer
    let l:node = keg#daemon#job#Node(l:buffer)

    if empty(l:node) || has('win32')
        call s:Fail(a:request, {'kind': 'keg', 'message': keg#daemon#job#WhyUnusable(l:buffer)})
    elseif !empty(keg#daemon#build#Error())
        " An update may have broken the build, or may repair it.
        call s:Fail(a:request, keg#load#update#MayRunFromDisk() ? keg#daemon#build#Error() : call('keg#daemon#job#Error', keg#daemon#job#Updated()))
    elseif keg#daemon#build#IsRunning()
        return
    elseif keg#daemon#job#IsRemote(l:buffer) || !has('nvim') && !has('patch-8.2.4684')
        call s:SendByJob(a:request)
    elseif has_key(s:checked_nodes, l:node) && !empty(keg#daemon#socket#Path())
        call s:SendBySocket(a:request)
    elseif !keg#daemon#job#IsAwaited(s:check_start, s:check_timeout)
        call s:Check(a:request, l:node, '')
    endif
endfunction

" Sends the requests that waited for the version check or the build.
function! keg#daemon#request#Resume() abort
    for l:request in s:On('waiting')
        " An earlier one's reply may have led to this one being sent or cancelled.
        if l:request.route is# 'waiting' && has_key(s:requests, l:request.id)
            call s:Dispatch(l:request)
        endif
    endfor
endfunction

" Calls back once, with {'result': ...} or {'error': ...}, perhaps before it
" returns. Takes a callback for progress too. Returns an id to cancel by.
function! keg#daemon#request#Send(buffer, message, OnReply, ...) abort
    let s:last_id += 1
    let l:request = {
    \   'id': s:last_id,
    \   'buffer': a:buffer,
    \   'message': a:message,
    \   'on_reply': a:OnReply,
    \   'on_progress': get(a:000, 0, {_ -> 0}),
    \   'route': 'waiting',
    \   'attempts': 0,
    \}
    let s:requests[l:request.id] = l:request
    call s:Dispatch(l:request)
    " This comes after the request is sent, so that the daemon works meanwhile.
    call keg#ale#LogOptions(a:buffer)

    return l:request.id
endfunction

" A prefetch is worth neither a job nor a line in :ALEInfo, and its reply is
" dropped. Returns an id to cancel it by, or 0 if it was not sent.
function! keg#daemon#request#Prefetch(buffer, message, OnProgress) abort
    let l:is_checked = has_key(s:checked_nodes, keg#daemon#job#Node(a:buffer))

    if !l:is_checked || empty(keg#daemon#socket#Path()) || keg#daemon#job#IsRemote(a:buffer)
        return 0
    endif

    let s:last_id += 1
    let s:prefetch = {'id': s:last_id, 'on_progress': a:OnProgress}

    try
        call keg#daemon#socket#Send(keg#daemon#wire#Encode(extend(extend({'v': 1, 'id': s:last_id}, s:Caller(a:buffer)), a:message)))
    catch /^keg: /
        return 0
    endtry

    return s:last_id
endfunction

" The file's workers may then idle out.
function! keg#daemon#request#SendClosed(buffer) abort
    silent! call s:Notify({'command': 'open', 'file': keg#buffer#Path(a:buffer), 'isOpen': v:false})
endfunction

function! keg#daemon#request#SendCancel(id) abort
    call s:Notify({'command': 'cancel', 'target': a:id})
endfunction

" Its callback is never called. Returns whether it was still unanswered.
function! keg#daemon#request#Cancel(id) abort
    if !has_key(s:requests, a:id)
        return 0
    endif

    let l:request = remove(s:requests, a:id)

    if l:request.route is# 'socket'
        call keg#daemon#request#SendCancel(a:id)
    elseif l:request.route is# 'job'
        call l:request.stop_job()
    endif

    return 1
endfunction

" Blocks until the reply comes, the time is up or CTRL-C is pressed.
function! keg#daemon#request#Ask(buffer, message, milliseconds) abort
    let l:replies = []
    let l:id = keg#daemon#request#Send(a:buffer, a:message, function('add', [l:replies]))
    call keg#async#wait#Until({-> !empty(l:replies)}, a:milliseconds)
    call keg#daemon#request#Cancel(l:id)

    return get(l:replies, 0, {'error': {'kind': 'cancelled', 'message': 'No answer came in time.'}})
endfunction
