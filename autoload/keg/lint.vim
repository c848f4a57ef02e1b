" Description: The linter.

let s:refresh_timer = -1
let s:refusals = []
let s:defined = {}
let s:insert_timer = -1
let s:is_retrying = 0
" A worker watches the disk only while it lives, and it may have made room for others since.
let s:max_age = 10 * 60 * 1000
let s:has_lost_daemon = 0

function! s:OnReply(buffer, reply) abort
    if get(get(a:reply, 'error', {}), 'kind') is# 'updated'
        " The new scripts lint again.
        return
    elseif has_key(a:reply, 'result')
        let l:items = a:reply.result.items
    else
        let l:error = a:reply.error
        let l:detail = trim(l:error.message . "\n\n" . get(l:error, 'detail', ''))
        let l:items = [{'lnum': 1, 'col': 1, 'type': 'E', 'text': l:error.message, 'detail': l:detail}]
    endif

    let l:result = get(a:reply, 'result', {})
    call keg#lint#problems#Show(a:buffer, l:items, get(l:result, 'cut', {}))

    call setbufvar(a:buffer, 'keg_lint_time', keg#async#wait#Now())
    let l:was = keg#ui#status#Part(a:buffer, 'lint')
    let l:state = empty(l:result) || has_key(l:result, 'refusal') || has_key(l:result, 'hasFailed') ? 'failed' : empty(l:result.notes) ? 'ready' : 'off'
    call keg#ui#status#FinishLint(a:buffer, l:state)

    " What repaired the linter may have repaired the fixers.
    if l:state isnot# l:was && keg#ui#status#Part(a:buffer, 'fix') =~# (l:state is# 'ready' ? 'failed\|off' : 'failed')
        call keg#ale#fixers#Recheck(a:buffer)
    endif

    " Without a message the file would look clean.
    if has_key(l:result, 'refusal') && index(s:refusals, l:result.refusal) < 0
        call add(s:refusals, l:result.refusal)
        call keg#ui#message#Warn(l:result.refusal, keg#ui#message#Fits(l:result.refusal) ? '' : ' See :KegInfo.')
    endif
endfunction

" Some linters or rules have answered, and others have not.
function! keg#lint#ShowPartial(buffer, progress) abort
    if keg#ale#IsLinting(a:buffer)
        call keg#ale#ShowSoFar(a:buffer, a:progress.partial.items)
        call keg#ui#status#Set(a:buffer, 'lint', ['loading'])
    endif
endfunction

" Returns whether to start a daemon for the buffer. A script in a project is
" asked about even without a config, so that :ALEInfo says why it is not linted.
function! keg#lint#Applies(buffer) abort
    let l:path = keg#buffer#Path(a:buffer)

    if !keg#buffer#IsFile(a:buffer) || keg#buffer#IsGitFile(l:path) || isdirectory(l:path)
        return 0
    endif

    return keg#ui#status#Part(a:buffer, 'lint') is# 'ready'
    \   || max(map(keg#tools#That('lints', 'options'), 'keg#load#scope#HasOptions(a:buffer, items(v:val))'))
    \   || (keg#load#scope#IsScript(a:buffer) ? !empty(keg#load#scope#ProjectFiles(l:path)) : keg#load#scope#HasLinterConfig(l:path))
endfunction

" A reply can come before the request's id is known, and lead to the next request.
function! s:NoteRequest(buffer, id) abort
    call setbufvar(a:buffer, 'keg_lint_id', max([a:id, getbufvar(a:buffer, 'keg_lint_id', 0)]))
endfunction

function! s:SendText(buffer, OnReply) abort
    let l:is_shown = index(keg#buffer#Visible(), a:buffer) >= 0
    let l:message = keg#buffer#Message(a:buffer, 'vim-lint', {
    \   'fixAhead': l:is_shown && a:buffer == bufnr('') ? keg#ale#fixers#Tools(keg#ale#fixers#Get(a:buffer)) : [],
    \   'cursor': l:is_shown ? line('.', a:buffer == bufnr('') ? win_getid() : bufwinid(a:buffer)) : 1,
    \   'followsTyping': getbufvar(a:buffer, 'keg_follows_typing', v:false),
    \})
    call setbufvar(a:buffer, 'keg_follows_typing', mode() =~# '^[iR]' ? v:true : v:false)
    call s:NoteRequest(a:buffer, keg#daemon#request#Send(a:buffer, l:message, a:OnReply, function('keg#lint#ShowPartial', [a:buffer])))
endfunction

function! s:OnCoverage(buffer, reply) abort
    if !has_key(a:reply, 'result') || has_key(a:reply.result, 'lint')
        call s:OnReply(a:buffer, has_key(a:reply, 'result') ? a:reply.result.lint : a:reply)
    elseif bufloaded(a:buffer) && keg#ale#IsLinting(a:buffer)
        call s:SendText(a:buffer, function('s:OnReply', [a:buffer]))
    else
        call keg#ui#status#FinishLint(a:buffer, 'ready')
    endif
endfunction

function! s:SendName(buffer) abort
    call s:NoteRequest(a:buffer, keg#buffer#coverage#Ask(a:buffer, keg#tools#That('lints', 'name'), function('s:OnCoverage', [a:buffer])))
endfunction

" A text that cannot be sent is a problem only if a linter covers it.
function! s:OnReplyToText(buffer, reply) abort
    return get(get(a:reply, 'error', {}), 'kind') is# 'request' ? s:SendName(a:buffer) : s:OnReply(a:buffer, a:reply)
endfunction

function! s:Begin(buffer) abort
    call keg#daemon#request#Cancel(getbufvar(a:buffer, 'keg_lint_id', 0))

    if !getbufvar(a:buffer, 'keg_is_linting', 1) || !keg#lint#Applies(a:buffer)
        call keg#ale#DropProblems(a:buffer, 'keg')
        call keg#ui#status#Set(a:buffer, 'lint', ['off'])

        return ''
    elseif !keg#ale#HasInternals()
        return keg#daemon#job#Node(a:buffer)
    endif

    let l:is_likely = keg#buffer#coverage#IsLikely(a:buffer, 'lint')
    call keg#ale#StartLint(a:buffer)
    call keg#ui#status#StartLint(a:buffer)

    if l:is_likely
        call s:SendText(a:buffer, function('s:OnReplyToText', [a:buffer]))
    else
        call s:SendName(a:buffer)
    endif

    call keg#lint#prefetch#Watch(a:buffer)

    return keg#ale#Deferred()
endfunction

function! s:Retry(buffer) abort
    let s:is_retrying = 1
    call keg#lint#Again(a:buffer)
    let s:is_retrying = 0
endfunction

" ALE asks for an executable here. Given a deferred one it starts no job.
function! s:Start(buffer) abort
    " CTRL-C may end this before the request is made.
    let l:timer = s:is_retrying ? -1 : keg#async#timer#After(100, function('s:Retry', [a:buffer]))
    let l:executable = s:Begin(a:buffer)
    call timer_stop(l:timer)

    return l:executable
endfunction

" Returns whether it is new for that filetype.
function! keg#lint#Define(filetype) abort
    if has_key(s:defined, a:filetype)
        return 0
    endif

    call ale#linter#Define(a:filetype, {
    \   'name': 'keg',
    \   'executable': {buffer -> g:keg_private.protect(function('s:Start', [buffer]))},
    \   'command': {buffer -> g:keg_private.protect({-> keg#daemon#job#Command(buffer, ['bin/keg-lint', '--for-ale', '--stdin-filename']) . ' %s'})},
    \   'output_stream': 'both',
    \   'callback': keg#tools#Entries('job_handlers')[0],
    \})
    call keg#ale#lsp#Define(a:filetype)
    call keg#ale#stock#AvoidDoubles()
    call keg#ale#fixers#Register()
    let s:defined[a:filetype] = 1

    return 1
endfunction

" ALE finds linters by filetype, so keg becomes one for each that it meets where a
" config may cover it. Returns whether ALE now knows more than before.
function! keg#lint#Attach(buffer) abort
    let l:parts = split(getbufvar(a:buffer, '&filetype'), '\.')

    if empty(l:parts) || !keg#load#scope#IsScript(a:buffer) && !keg#lint#Applies(a:buffer)
        return 0
    endif

    let l:is_new = 0

    " ALE would run keg by default for the second part of javascript.jsx, whatever
    " the user has chosen for the first.
    for l:part in l:parts[:0] + filter(l:parts[1:], 'keg#ale#stock#IsListedFor(a:buffer, v:val, ''keg'')')
        let l:is_new += max(map(keg#ale#Aliases(l:part)[:0], 'keg#lint#Define(v:val)'))
    endfor

    return keg#ale#stock#JoinDefaults(l:parts[0]) || l:is_new
endfunction

function! keg#lint#Again(buffer) abort
    if exists('g:loaded_ale')
        call keg#buffer#Call(a:buffer, {-> ale#Queue(0, '', a:buffer)})
    endif
endfunction

function! s:RefreshAfterInsertMode() abort
    if mode() !~# '^[iR]'
        call keg#lint#Refresh()
        call timer_stop(s:insert_timer)
    endif
endfunction

" Lints the visible buffers again. ALE lints the others when they are entered.
function! keg#lint#Refresh() abort
    if mode() =~# '^[iR]' && empty(timer_info(s:insert_timer))
        " If CTRL-C ends Insert mode, no event tells ALE.
        let s:insert_timer = keg#load#update#Timer(200, {-> s:RefreshAfterInsertMode()}, {'repeat': -1})
    endif

    let s:has_lost_daemon = 0
    let l:current = bufnr('')
    let l:others = filter(keg#buffer#InAnyWindow(), 'v:val != l:current')

    " The current buffer comes last, because the last lint is the one that is fixed ahead.
    for l:buffer in l:others + (mode() =~# '^[iR]' ? [] : [l:current])
        if getbufvar(l:buffer, 'keg_lint_id', 0) && keg#ale#HasResults(l:buffer)
            call keg#lint#Again(l:buffer)
        endif

        if keg#ui#status#Part(l:buffer, 'fix') =~# 'failed\|off'
            call keg#ale#fixers#Recheck(l:buffer)
        endif

        call keg#buffer#coverage#Check(l:buffer)
    endfor
endfunction

" Several workers often report the same change on disk.
function! keg#lint#RefreshSoon() abort
    call timer_stop(s:refresh_timer)
    let s:refresh_timer = keg#async#timer#After(50, function('keg#lint#Refresh'))
endfunction

function! keg#lint#NoteLostDaemon() abort
    let s:has_lost_daemon = 1
endfunction

" This runs when the user is back, since the visible problems may have gone stale unnoticed.
function! keg#lint#RefreshIfUnwatched() abort
    let l:now = keg#async#wait#Now()
    let l:ages = map(keg#buffer#Visible(), 'float2nr(l:now - getbufvar(v:val, ''keg_lint_time'', l:now))')

    if s:has_lost_daemon || max(l:ages) > s:max_age
        " The time is set here, since a buffer in which ALE is now off gets no answer.
        call map(filter(keg#buffer#Visible(), 'getbufvar(v:val, ''keg_lint_id'')'), 'setbufvar(v:val, ''keg_lint_time'', l:now)')
        call keg#lint#Refresh()
    endif
endfunction
