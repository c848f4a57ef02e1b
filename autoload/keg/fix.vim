" Description: The fixers. Each sends the text, and gives ALE a deferred result.
"   The open request is the `fix` of the buffer's save: see save.vim. Once it has
"   its `reply`, it waits until the buffer may be edited.

" An edit would move the text that the user is typing, has selected, or is
" giving a command about. Only Normal, Ex and Terminal mode are safe.
function! keg#fix#IsUserBusy() abort
    return mode(1) !~# '^\%(n\|nt\|t\|c[ev]\|!\)$' || !empty(getcmdwintype())
endfunction

function! s:IsForLateSave(fix) abort
    return keg#save#late#IsLate(keg#save#Of(a:fix.buffer)) && keg#save#Of(a:fix.buffer).run is a:fix.run
endfunction

" Returns why the fix no longer fits the buffer or its file, or ''.
function! s:WhyOutdated(fix) abort
    if getbufline(a:fix.buffer, 1, '$') !=# keg#ale#LinesBeforeFix(a:fix.run)
    \|| keg#buffer#Format(a:fix.buffer) !=# a:fix.message.format
    \|| keg#buffer#Path(a:fix.buffer) isnot# a:fix.message.file
        return 'It was edited before its fix came.'
    endif

    return s:IsForLateSave(a:fix) ? keg#save#late#WhyUnsafe(keg#save#Of(a:fix.buffer)) : ''
endfunction

function! s:HasChanges(fix) abort
    return !empty(a:fix.reply.result.edits) || a:fix.reply.result.format !=# a:fix.message.format
endfunction

" Returns why it could not, or ''.
function! s:Apply(fix) abort
    " Two of keg's fixers in one run make one change to undo.
    let l:reason = keg#buffer#edit#Apply(a:fix.reply.result, get(a:fix.run, 'keg_tick') == b:changedtick ? 'joined' : 'fix')

    if empty(l:reason) && s:HasChanges(a:fix)
        let a:fix.run.keg_tick = b:changedtick
    endif

    return l:reason
endfunction

function! s:ApplyIfCurrent(fix) abort
    let l:reason = s:WhyOutdated(a:fix)

    if empty(l:reason)
        let l:reason = keg#buffer#Try(a:fix.buffer, function('s:Apply', [a:fix]))
    elseif !s:IsForLateSave(a:fix)
        " After :ALEFix the user can see that typing came first.
        return 0
    endif

    if has_key(a:fix.reply.result, 'miss')
        call keg#save#missed#Add(a:fix.buffer, a:fix.reply.result.miss)
    elseif a:fix.wants_reason && !empty(a:fix.reply.result.notes)
        call keg#ui#message#Warn('Not formatted: ' . a:fix.reply.result.notes[0])
    elseif !empty(l:reason) && s:HasChanges(a:fix)
        call keg#save#missed#Add(a:fix.buffer, l:reason)
    endif

    return empty(l:reason)
endfunction

" The buffer could be the very config that is broken on disk.
function! s:MayBeRepairedByWrite(fix) abort
    return a:fix.precedes_write && get(get(a:fix.reply, 'error', {}), 'kind') is# 'tool'
endfunction

function! s:Close(buffer) abort
    let l:save = keg#save#Of(a:buffer)
    let [l:fix, l:save.fix] = [l:save.fix, {}]

    return l:fix
endfunction

function! s:Finish(fix) abort
    let l:buffer = a:fix.buffer
    let l:is_applied = 0

    if keg#save#Of(l:buffer).fix isnot a:fix
        return
    elseif !keg#ale#AwaitsFix(l:buffer, a:fix.run, a:fix.deferred)
        return s:Close(l:buffer)
    elseif s:MayBeRepairedByWrite(a:fix) && keg#save#IsWriting(l:buffer)
        call extend(keg#save#Of(l:buffer), {'fixes_later': 1})
    elseif has_key(a:fix.reply, 'error')
        let l:error = a:fix.reply.error
        call keg#save#missed#Add(l:buffer, l:error.message, has_key(l:error, 'canFormat') ? ':ALEFix keg_' . l:error.canFormat . ' only formats' : '')
    else
        let l:is_applied = s:ApplyIfCurrent(a:fix)
    endif

    let l:lines = l:is_applied ? getbufline(l:buffer, 1, '$') : a:fix.message.lines
    " After a write ALE lints by itself.
    let l:will_lint = keg#save#IsWriting(l:buffer)
    " The request is closed this late so that a fix that CTRL-C cuts short is tried again.
    call s:Close(l:buffer)
    call keg#ale#ContinueFix(a:fix.run, a:fix.deferred, l:lines, l:is_applied)

    if !has_key(a:fix.run, 'keg_is_own') && (has_key(a:fix.reply, 'error') || a:fix.formats && getbufvar(l:buffer, 'keg_has_syntax_error'))
        call keg#async#timer#After(0, function('keg#ale#syntax#Show', [l:buffer, a:fix.reply]))
    endif

    if !l:is_applied || has_key(a:fix.reply.result, 'miss') || keg#ui#status#Part(l:buffer, 'fix') is# 'failed'
        call keg#ale#fixers#Recheck(l:buffer)
    endif

    if l:is_applied && !l:will_lint && s:HasChanges(a:fix)
        call keg#lint#Again(l:buffer)
    endif
endfunction

" This is polled, since no event follows CTRL-C. During a write only its own fix
" may be applied: another buffer's would need a write within this one.
function! s:MayFinish(fix) abort
    return keg#save#IsWriting() ? keg#save#Of(a:fix.buffer).state is# 'fixing' : !keg#fix#IsUserBusy()
endfunction

" A buffer that is being unloaded cannot wait for Normal mode.
function! keg#fix#FinishIfAnswered(buffer) abort
    if has_key(keg#save#Of(a:buffer).fix, 'reply')
        call s:Finish(keg#save#Of(a:buffer).fix)
    endif
endfunction

function! s:OnReply(fix, reply) abort
    let a:fix.reply = a:reply

    if s:MayBeRepairedByWrite(a:fix) && !keg#save#IsWriting(a:fix.buffer)
        let a:fix.precedes_write = 0
        unlet a:fix.reply
        let a:fix.id = keg#daemon#request#Send(a:fix.buffer, a:fix.message, function('s:OnReply', [a:fix]))
    elseif has_key(a:fix, 'id')
        call keg#async#timer#When(function('s:MayFinish', [a:fix]), function('s:Finish', [a:fix]))
    endif
endfunction

function! s:OnCoverage(fix, reply) abort
    if !has_key(a:fix, 'id')
        call s:OnReply(a:fix, a:reply)
    elseif uniq(copy(get(a:reply, 'result', {'states': []}).states)) ==# ['off']
        call s:OnReply(a:fix, {'result': {'edits': [], 'format': a:fix.message.format}})
    else
        let a:fix.id = keg#daemon#request#Send(a:fix.buffer, a:fix.message, function('s:OnReply', [a:fix]))
    endif
endfunction

" The fixers after keg's still run, on the text as it was.
function! keg#fix#Abandon(buffer) abort
    let l:fix = s:Close(a:buffer)
    call keg#daemon#request#Cancel(get(l:fix, 'id'))

    if !empty(l:fix) && keg#ale#AwaitsFix(a:buffer, l:fix.run, l:fix.deferred)
        call keg#ale#ContinueFix(l:fix.run, l:fix.deferred, l:fix.message.lines, 0)
    endif
endfunction

function! s:IsFormatter(tools) abort
    return len(a:tools) == 1 && index(keg#tools#That('formats', 'name'), a:tools[0]) >= 0 && index(keg#tools#That('lints', 'name'), a:tools[0]) < 0
endfunction

function! s:Start(buffer, lines, tools) abort
    if !keg#ale#fixers#Applies(a:buffer)
        if s:IsFormatter(a:tools) && keg#ale#HasInternals() && keg#ale#IsAskedFor(keg#ale#FixRun(a:buffer))
            call keg#ui#message#Warn('Not formatted: It is in no project.')
        endif

        return 0
    elseif !keg#ale#HasInternals()
        return {'command': keg#daemon#job#Command(a:buffer, ['bin/keg-fix'] + (len(a:tools) == 1 ? ['--only'] + a:tools : []) + ['--']) . ' %s'}
    endif

    let l:run = keg#ale#FixRun(a:buffer)

    if empty(l:run) || !keg#ale#IsAskedFor(l:run) && keg#ale#FixWillSave(l:run) && !keg#save#late#TakeOver(a:buffer, l:run)
        return 0
    endif

    return keg#fix#Start(a:buffer, l:run, a:lines, a:tools)
endfunction

" Sends the request for a run of fixers. Returns the deferred result, or 0.
function! keg#fix#Start(buffer, run, lines, tools) abort
    call keg#fix#Abandon(a:buffer)

    if !keg#save#IsWriting(a:buffer) && !has_key(a:run, 'keg_has_begun')
        call keg#save#missed#Reset(a:buffer)
    endif

    let a:run.keg_has_begun = 1
    let l:message = keg#buffer#Message(a:buffer, 'vim-fix', {'tools': a:tools, 'lines': a:lines})
    let l:message.isWhole = keg#ale#IsAskedFor(a:run) ? v:true : v:false

    if a:lines !=# keg#ale#LinesBeforeFix(a:run)
        let l:message.base = keg#ale#LinesBeforeFix(a:run)
    endif

    let l:fix = {'buffer': a:buffer, 'run': a:run, 'message': l:message, 'deferred': keg#ale#Deferred()}
    let l:fix.precedes_write = keg#save#IsWriting(a:buffer)
    let l:fix.formats = !empty(filter(keg#tools#That('formats', 'name'), 'index(a:tools, v:val) >= 0'))
    " One who asks for a formatter by name is told if it passes over the file.
    let l:fix.wants_reason = l:message.isWhole && s:IsFormatter(a:tools)
    let l:id = l:fix.wants_reason || has_key(l:message, 'base') || keg#buffer#coverage#IsLikely(a:buffer, 'fix')
    \   ? keg#daemon#request#Send(a:buffer, l:message, function('s:OnReply', [l:fix]))
    \   : keg#buffer#coverage#Ask(a:buffer, a:tools, function('s:OnCoverage', [l:fix]))

    " Only a refusal comes at once.
    if has_key(l:fix, 'reply')
        call keg#save#missed#Add(a:buffer, l:fix.reply.error.message)

        return 0
    endif

    let l:fix.id = l:id
    call extend(keg#save#Of(a:buffer), {'fix': l:fix})

    return l:fix.deferred
endfunction

" ALE may have looked up a fixer's function before an update, so the names below must stay.
function! keg#fix#Both(buffer, lines) abort
    return g:keg_private.protect({-> s:Start(a:buffer, a:lines, keg#ale#fixers#Tools(['keg']))})
endfunction

function! keg#fix#FunctionName(tool) abort
    return 'keg#fix#' . substitute(a:tool.name, '^.', '\u&', '')
endfunction

" ALE's registry takes only the name of a function, so each tool needs its own.
for s:tool in keg#tools#All()
    execute printf("function! %s(buffer, lines) abort\nreturn g:keg_private.protect({-> s:Start(a:buffer, a:lines, [%s])})\nendfunction",
    \   keg#fix#FunctionName(s:tool), string(s:tool.name))
endfor
