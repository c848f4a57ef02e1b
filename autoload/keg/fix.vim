" Description: The fixers.

" The fix in hand for each buffer. One that has its `reply` waits for its moment.
let s:fixes = {}

" Editing under the user's hands would move what they type, have selected, or
" are giving a command about. Only Normal, Ex and Terminal mode are safe.
function! keg#fix#IsUserBusy() abort
    return mode(1) !~# '^\%(n\|nt\|t\|c[ev]\|!\)$' || !empty(getcmdwintype())
endfunction

" Why the fix is for a buffer or a file that is no more, or ''.
function! s:WhyOutdated(fix) abort
    if getbufline(a:fix.buffer, 1, '$') !=# keg#ale#LinesBeforeFix(a:fix.run)
    \|| keg#buffer#Format(a:fix.buffer) !=# a:fix.message.format
    \|| keg#buffer#Path(a:fix.buffer) isnot# a:fix.message.file
        return 'It was edited before its fix came.'
    endif

    return keg#save#late#WhyOvertaken(a:fix.buffer, a:fix.run)
endfunction

function! s:HasChanges(fix) abort
    return !empty(a:fix.reply.result.edits) || a:fix.reply.result.format !=# a:fix.message.format
endfunction

" Returns why it could not, or ''.
function! s:Apply(fix) abort
    " Two of keg's fixers in one run make one change to undo.
    let l:reason = keg#buffer#edit#Apply(a:fix.reply.result, get(a:fix.run, 'keg_tick') == b:changedtick ? 'sequel' : 'fix')

    if empty(l:reason) && s:HasChanges(a:fix)
        let a:fix.run.keg_tick = b:changedtick
    endif

    return l:reason
endfunction

" Returns whether the buffer now has the result.
function! s:Take(fix) abort
    let l:reason = s:WhyOutdated(a:fix)

    if empty(l:reason)
        let l:reason = keg#buffer#Call(a:fix.buffer, function('s:Apply', [a:fix]))
        let l:reason = l:reason is v:null ? 'Autocommands are off, so the buffer is out of reach.' : l:reason
    elseif !keg#save#late#Follows(a:fix.buffer, a:fix.run)
        " After :ALEFix the user can see that typing came first.
        return 0
    endif

    if has_key(a:fix.reply.result, 'miss')
        call keg#save#missed#Add(a:fix.buffer, a:fix.reply.result.miss)
    elseif !empty(l:reason) && s:HasChanges(a:fix)
        call keg#save#missed#Add(a:fix.buffer, l:reason)
    endif

    return empty(l:reason)
endfunction

" The buffer could be the very config that is broken on disk.
function! s:MayBeMendedByWrite(fix) abort
    return a:fix.precedes_write && get(get(a:fix.reply, 'error', {}), 'kind') is# 'tool'
endfunction

function! s:Finish(fix) abort
    let l:buffer = a:fix.buffer
    let l:is_applied = 0

    if get(s:fixes, l:buffer) isnot a:fix
        return
    elseif !keg#ale#AwaitsFix(l:buffer, a:fix.run, a:fix.deferred)
        return remove(s:fixes, l:buffer)
    elseif s:MayBeMendedByWrite(a:fix) && keg#save#IsWriting(l:buffer)
        call keg#save#FixAfterwards()
    elseif has_key(a:fix.reply, 'error')
        let l:error = a:fix.reply.error
        call keg#save#missed#Add(l:buffer, l:error.message, get(l:error, 'canFormat') ? ':ALEFix keg_prettier only formats' : '')
    else
        let l:is_applied = s:Take(a:fix)
    endif

    let l:lines = l:is_applied ? getbufline(l:buffer, 1, '$') : a:fix.message.lines
    " After a write ALE lints by itself.
    let l:will_lint = keg#save#IsWriting(l:buffer)
    " Only now, so that a fix that CTRL-C has cut short is tried again.
    call remove(s:fixes, l:buffer)
    call keg#ale#ContinueFix(a:fix.run, a:fix.deferred, l:lines, l:is_applied)

    if !l:is_applied || has_key(a:fix.reply.result, 'miss') || keg#ui#status#Part(l:buffer, 'fix') is# 'failed'
        call keg#ale#fixers#Recheck(l:buffer)
    endif

    if l:is_applied && !l:will_lint && s:HasChanges(a:fix)
        call keg#lint#Again(l:buffer)
    endif
endfunction

" No event tells the end of every wrong moment: CTRL-C has none.
function! s:MayFinish(fix) abort
    return keg#save#IsWriting() ? keg#save#MayEdit(a:fix.buffer) : !keg#fix#IsUserBusy()
endfunction

" For a buffer that is being unloaded, whatever mode the user left it from.
function! keg#fix#FinishIfAnswered(buffer) abort
    if has_key(get(s:fixes, a:buffer, {}), 'reply')
        call s:Finish(s:fixes[a:buffer])
    endif
endfunction

function! s:OnReply(fix, reply) abort
    let a:fix.reply = a:reply

    if s:MayBeMendedByWrite(a:fix) && !keg#save#IsWriting(a:fix.buffer)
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
    elseif get(a:reply, 'result', {'states': []}).states ==# ['off', 'off']
        call s:OnReply(a:fix, {'result': {'edits': [], 'format': a:fix.message.format}})
    else
        let a:fix.id = keg#daemon#request#Send(a:fix.buffer, a:fix.message, function('s:OnReply', [a:fix]))
    endif
endfunction

" The fixers after keg's still run, on the text as it was.
function! keg#fix#Abandon(buffer) abort
    if has_key(s:fixes, a:buffer)
        let l:fix = remove(s:fixes, a:buffer)
        call keg#daemon#request#Cancel(l:fix.id)

        if keg#ale#AwaitsFix(a:buffer, l:fix.run, l:fix.deferred)
            call keg#ale#ContinueFix(l:fix.run, l:fix.deferred, l:fix.message.lines, 0)
        endif
    endif
endfunction

function! s:PlainJob(buffer, tools) abort
    let l:only = len(a:tools) == 1 ? ['--only'] + a:tools : []

    return {'command': keg#daemon#job#Command(a:buffer, ['bin/keg-fix'] + l:only + ['--']) . ' %s'}
endfunction

function! s:Start(buffer, lines, tools) abort
    if !keg#ale#fixers#Applies(a:buffer)
        return 0
    elseif !keg#ale#HasInternals()
        return s:PlainJob(a:buffer, a:tools)
    endif

    let l:run = keg#ale#FixRun(a:buffer)

    if empty(l:run) || keg#ale#FixWillSave(l:run) && !keg#save#TakeOver(a:buffer, l:run)
        return 0
    endif

    call keg#fix#Abandon(a:buffer)

    if !keg#save#IsWriting(a:buffer) && !has_key(l:run, 'keg_has_begun')
        call keg#save#missed#Forget(a:buffer)
    endif

    let l:run.keg_has_begun = 1
    let l:message = keg#buffer#Message(a:buffer, 'vim-fix', {'tools': a:tools, 'lines': a:lines})

    if a:lines !=# keg#ale#LinesBeforeFix(l:run)
        let l:message.base = keg#ale#LinesBeforeFix(l:run)
    endif

    let l:fix = {'buffer': a:buffer, 'run': l:run, 'message': l:message, 'deferred': keg#ale#Deferred()}
    let l:fix.precedes_write = keg#save#IsWriting(a:buffer)
    let l:id = has_key(l:message, 'base') || keg#buffer#coverage#IsLikely(a:buffer, 'fix')
    \   ? keg#daemon#request#Send(a:buffer, l:message, function('s:OnReply', [l:fix]))
    \   : keg#buffer#coverage#Ask(a:buffer, a:tools, function('s:OnCoverage', [l:fix]))

    " Only a refusal comes at once.
    if has_key(l:fix, 'reply')
        call keg#save#missed#Add(a:buffer, l:fix.reply.error.message)

        return 0
    endif

    let l:fix.id = l:id
    let s:fixes[a:buffer] = l:fix

    return l:fix.deferred
endfunction

function! keg#fix#Both(buffer, lines) abort
    return s:Start(a:buffer, a:lines, ['eslint', 'prettier'])
endfunction

function! keg#fix#Eslint(buffer, lines) abort
    return s:Start(a:buffer, a:lines, ['eslint'])
endfunction

function! keg#fix#Prettier(buffer, lines) abort
    return s:Start(a:buffer, a:lines, ['prettier'])
endfunction
