" Description: :KegLint, whose list follows the project. A run is a loop:
"   the daemon takes a snapshot of the disk, lints, and waits for the disk to change.

let s:retry_delay = 3000
let s:run = {}
let s:list = {}

function! s:Stop() abort
    if !empty(s:run)
        call keg#daemon#request#Cancel(s:run.request)
        call timer_stop(s:run.timer)
        let s:run = {}
    endif
endfunction

" ALE decides this only for buffers, and these files need not be open.
function! s:IsAleOnFor(path) abort
    let l:patterns = get(g:, 'ale_pattern_options_enabled', 1) ? get(g:, 'ale_pattern_options', {}) : {}
    let l:is_on = 1

    for l:pattern in filter(sort(keys(l:patterns)), 'match(a:path, v:val) >= 0')
        let l:is_on = get(l:patterns[l:pattern], 'ale_enabled', l:is_on)
    endfor

    return l:is_on && g:ale_enabled
endfunction

" The command asked for one lint. After a change of branch, other code would run.
function! s:IsTrusted(run) abort
    return !exists('g:loaded_ale') || !a:run.is_ale_off && empty(filter(copy(a:run.paths), '!s:IsAleOnFor(v:val)'))
endfunction

" Ends the run if it cannot go on.
function! s:MayContinue(run) abort
    if a:run isnot s:run
        return 0
    endif

    let a:run.buffer = keg#daemon#job#BufferWith(a:run.host, a:run.buffer)

    if !keg#project#quickfix#IsOurs(a:run.list)
        call s:Stop()
    elseif !a:run.buffer
        call s:Stop()
        call keg#ui#message#Warn('The list no longer follows changes: its buffer''s wrapper or Node has gone.')
    elseif a:run.has_result && !s:IsTrusted(a:run)
        call s:Stop()
    endif

    return a:run is s:run
endfunction

function! s:Send(run, message, OnReply, ...) abort
    " A step that CTRL-C cut short is taken again, and must not fork the run.
    call keg#daemon#request#Cancel(a:run.request)
    let a:run.request = 0
    let l:id = call('keg#daemon#request#Send', [a:run.buffer, a:message, function('s:OnReply', [a:run, a:OnReply])] + a:000)
    " The reply may have come already, and led to another request.
    let a:run.request = max([a:run.request, l:id])
endfunction

function! s:OnReply(run, OnResult, reply) abort
    if has_key(a:reply, 'result')
        return a:OnResult(a:reply.result)
    endif

    if a:reply.error.message isnot# a:run.error
        let a:run.error = a:reply.error.message
        call keg#ui#message#Warn(a:run.error)
    endif

    if a:run.has_result
        let a:run.timer = keg#async#timer#After(s:retry_delay, {-> s:Watch(a:run, {})})
    else
        call s:Stop()
    endif
endfunction

" Lints once the disk differs from a snapshot, and at once without one.
function! s:Watch(run, snapshot) abort
    if s:MayContinue(a:run)
        let a:run.is_watching = !empty(a:snapshot)
        let l:message = {'command': 'watch', 'paths': a:run.message.paths}
        call extend(l:message, get(a:run, 'read', {}))
        call s:Send(a:run, extend(l:message, empty(a:snapshot) ? {} : {'since': a:snapshot}), function('s:OnSnapshot', [a:run]))
    endif
endfunction

function! s:OnSnapshot(run, snapshot) abort
    let [a:run.snapshot, a:run.is_watching] = [a:snapshot, 0]

    if a:run.has_result
        " Text that is being typed is not worth a lint, and the list would not take it yet.
        call keg#async#wait#WhenIdle(function('s:Lint', [a:run]))
    else
        call s:Lint(a:run)
    endif
endfunction

function! s:Ticks(buffers) abort
    return map(copy(a:buffers), '[v:val, getbufvar(v:val, ''changedtick'')]')
endfunction

function! s:Lint(run) abort
    if !s:MayContinue(a:run)
        return
    endif

    let l:message = extend(keg#project#Unsaved(a:run.buffer, a:run.paths), a:run.message)
    let l:ticks = s:Ticks(keg#project#Buffers())
    let l:edited = filter(copy(l:ticks), 'index(a:run.ticks, v:val) < 0')
    " Edits make Vim move a file's entries, so the same result has to be put in again.
    call filter(l:edited, 'index(a:run.list.files, keg#buffer#Path(v:val[0])) >= 0')
    let l:message.known = empty(l:edited) ? a:run.digest : ''
    " A job's output comes all at once.
    let l:message.streams = a:run.has_result || keg#daemon#job#IsRemote(a:run.buffer) ? v:false : v:true
    let [a:run.ticks, a:run.unsaved] = [l:ticks, s:Ticks(keg#project#Modified(a:run.paths))]
    call s:Send(
    \   a:run,
    \   l:message,
    \   {result -> keg#async#wait#WhenIdle(function('s:Show', [a:run, l:message.known, result]))},
    \   function('s:OnProgress', [a:run]),
    \)
endfunction

" It opens only once, so that a window that the user closes stays closed.
function! s:OpenWindow(run) abort
    if !a:run.had_window && !empty(a:run.list.entries) && keg#project#quickfix#IsCurrent(a:run.list)
        let a:run.had_window = 1
        call keg#project#quickfix#OpenWindow()
    endif
endfunction

function! s:OnProgress(run, progress) abort
    if a:run.has_result || !s:MayContinue(a:run)
        return
    endif

    " A request that was made again, of a new daemon, sends its items again.
    if get(a:progress, 'offset', -1) == a:run.received
        let a:run.received += len(a:progress.items)
        call extend(a:run.unshown, keg#project#Entries(a:run.mappings, a:progress.items))
    elseif has_key(a:progress, 'offset')
        let a:run.received = -2
    endif

    if !empty(a:run.unshown) && keg#async#wait#IsIdle() && keg#project#quickfix#IsCurrent(a:run.list)
        call keg#project#quickfix#Append(a:run.list, remove(a:run.unshown, 0, -1))
        call s:OpenWindow(a:run)
    endif

    call keg#project#ShowProgress(':KegLint', a:progress)
endfunction

function! s:Show(run, known, result) abort
    if !s:MayContinue(a:run)
        return
    endif

    if a:result.digest isnot# a:known
        call keg#project#quickfix#Replace(a:run.list, keg#project#AllEntries(a:run.mappings, a:result), a:run.has_result)
    endif

    if !a:run.has_result
        call s:OpenWindow(a:run)
    endif

    if a:result.digest isnot# a:run.digest
        let l:ending = s:IsTrusted(a:run) ? '' : ' ALE is off here, so changes are not followed.'
        call keg#project#Summarize(a:result, 'problem', 'problems', l:ending, a:run.has_result)
    endif

    call extend(a:run, {'has_result': 1, 'digest': a:result.digest, 'error': '', 'unshown': []})
    let a:run.read = filter(copy(a:result), 'v:key is# ''directories''')
    " The positions are those of the texts as they were sent.
    call s:Watch(a:run, s:Ticks(keg#project#Modified(a:run.paths)) ==# a:run.unsaved ? a:run.snapshot : {})
endfunction

" Text that was linted has been thrown away, which the disk does not show.
function! s:OnDiscarded(buffer) abort
    if get(s:run, 'is_watching') && index(map(copy(s:run.unsaved), 'v:val[0]'), a:buffer) >= 0
        let l:run = s:run
        let l:run.is_watching = 0
        call keg#daemon#request#Cancel(l:run.request)
        call timer_stop(l:run.timer)
        let l:run.timer = keg#async#timer#After(0, {-> s:Watch(l:run, {})})
    endif
endfunction

augroup keg_live
    autocmd!
    autocmd BufUnload,BufReadPost * call s:OnDiscarded(str2nr(expand('<abuf>')))
augroup END

" Returns the commands with which the scripts of another version go on with the list.
function! keg#project#lint#HandOver() abort
    if empty(s:run) || !keg#project#quickfix#IsOurs(s:run.list)
        return []
    endif

    " A command takes its options, and its wrapper, from the current buffer.
    let l:is_same = keg#daemon#job#Host(bufnr('')) ==# s:run.host && keg#buffer#Options(bufnr('')) ==# s:run.options

    return l:is_same && s:IsTrusted(s:run)
    \   ? [printf('call g:keg_private.enter(''KegLint'', 0, %s)', string(keys(s:run.parsed.own) + s:run.parsed.flags + s:run.paths))]
    \   : ['echomsg ''keg: After its update, run :KegLint again.''']
endfunction

function! keg#project#lint#IsCurrent() abort
    return !empty(s:run) && keg#project#quickfix#IsCurrent(s:run.list)
endfunction

function! keg#project#lint#Lint(cancels, words) abort
    if index(a:words, '--fix') >= 0
        return keg#ui#message#Warn(':KegLint writes nothing. Use :KegFix.')
    endif

    let l:was = s:run
    call s:Stop()

    if a:cancels
        return keg#ui#message#Info(empty(l:was) ? 'Nothing is running.' : l:was.has_result ? 'The list no longer follows changes.' : 'Cancelled.')
    endif

    let [l:buffer, l:parsed] = [bufnr(''), keg#project#arguments#Parse(a:words, ['--quiet', '--no-format'])]
    let l:message = keg#project#arguments#Message(l:buffer, 'lint-paths', l:parsed)
    let l:message.checksFormat = has_key(l:parsed.own, '--no-format') ? v:false : v:true
    " The list is made now, since later it would push aside the one that the user has gone on to.
    let s:list = keg#project#quickfix#New(join([':KegLint'] + a:words), s:list)
    let s:run = {
    \   'list': s:list,
    \   'parsed': l:parsed,
    \   'paths': l:parsed.paths,
    \   'buffer': l:buffer,
    \   'host': keg#daemon#job#Host(l:buffer),
    \   'mappings': keg#project#Mappings(l:buffer),
    \   'options': keg#buffer#Options(l:buffer),
    \   'message': l:message,
    \   'is_ale_off': !get(b:, 'ale_enabled', 1) && index(keg#project#Buffers(), l:buffer) >= 0,
    \   'had_window': getqflist({'winid': 0}).winid != 0,
    \   'has_result': 0,
    \   'request': 0,
    \   'timer': -1,
    \   'received': 0,
    \   'unshown': [],
    \   'ticks': [],
    \   'digest': '',
    \   'error': '',
    \}
    call keg#ui#message#Progress('Looking for files. :KegLint! cancels.')
    call s:Watch(s:run, {})
endfunction
