" Description: What keg#Status() says. The linter, the fixers and the language
"   server each have a part.

" An answer that takes longer than this comes from a tool that is loading.
let s:slow_answer = 1000
let s:loading = 'Loading the linters...'
let s:retry_delay = 50
let s:event_timer = -1

function! s:MostUrgent(states) abort
    return get(filter(['failed', 'loading', 'ready'], 'index(a:states, v:val) >= 0'), 0, 'off')
endfunction

function! s:Record(buffer) abort
    let l:variables = getbufvar(a:buffer, '', {})

    if !has_key(l:variables, 'keg_status')
        let l:variables.keg_status = {'parts': {}, 'notified': 'off', 'timer': -1}
    endif

    return l:variables.keg_status
endfunction

function! keg#ui#status#Get(buffer) abort
    let l:parts = get(getbufvar(a:buffer, 'keg_status', {}), 'parts', {})

    if has_key(l:parts, 'server') && keg#client#IsAttached(a:buffer)
        return s:MostUrgent(values(l:parts))
    endif

    return exists('g:loaded_ale') && keg#Var(a:buffer, 'enabled') ? s:MostUrgent([get(l:parts, 'lint'), get(l:parts, 'fix')]) : 'off'
endfunction

" While messages wait for Enter, a statusline would be drawn among them.
function! s:MayDraw() abort
    return mode(1) !~# '^r' && !(exists('*state') && !empty(state('s')))
endfunction

function! s:Notify(timer) abort
    if !s:MayDraw()
        let s:event_timer = keg#load#update#Timer(s:retry_delay, function('s:Notify'))

        return
    endif

    let s:event_timer = -1

    if exists('#User#KegStatus')
        doautocmd <nomodeline> User KegStatus
    endif

    if exists('g:keg_private_shows_status')
        redrawstatus!
    endif
endfunction

" The event comes from a timer, so that no autocommand of the user's runs within a write.
function! s:NotifyIfChanged(buffer) abort
    let l:record = getbufvar(a:buffer, 'keg_status', {})

    if !empty(l:record) && l:record.notified isnot# keg#ui#status#Get(a:buffer)
        let l:record.notified = keg#ui#status#Get(a:buffer)

        if empty(timer_info(s:event_timer))
            let s:event_timer = keg#load#update#Timer(0, function('s:Notify'))
        endif
    endif
endfunction

augroup keg_status
    autocmd!
    " ALE has no event for being switched off, but sends this one as it clears up.
    autocmd User ALELintPost call g:keg_private.protect({-> map(tabpagebuflist(), 's:NotifyIfChanged(v:val)')})
augroup END

" Returns '' before anything is known.
function! keg#ui#status#Part(buffer, part) abort
    return get(s:Record(a:buffer).parts, a:part, '')
endfunction

function! keg#ui#status#Set(buffer, part, states) abort
    let l:parts = s:Record(a:buffer).parts

    if get(l:parts, a:part) is# 'failed' && s:MostUrgent(a:states) isnot# 'failed' && a:buffer == bufnr('')
        call keg#ui#message#Withdraw(' is not installed')
    endif

    let l:parts[a:part] = s:MostUrgent(a:states)
    call s:NotifyIfChanged(a:buffer)
endfunction

function! s:ShowLoading(buffer, part) abort
    call keg#ui#status#Set(a:buffer, a:part, ['loading'])

    " Without a statusline, a file that waits for its first problems would look clean.
    if a:buffer == bufnr('') && !has_key(s:Record(a:buffer), 'has_answer') && !keg#ui#message#IsShown('')
        call keg#ui#message#Progress(s:loading)
    endif
endfunction

function! s:OnOverdue(buffer, timer) abort
    if keg#ale#IsLinting(a:buffer)
        call s:ShowLoading(a:buffer, 'lint')
    endif
endfunction

function! keg#ui#status#StartLint(buffer) abort
    let l:record = s:Record(a:buffer)

    if !has_key(l:record, 'has_answer')
        call keg#ui#status#Set(a:buffer, 'lint', ['loading'])
    endif

    if empty(timer_info(l:record.timer))
        let l:record.timer = keg#load#update#Timer(s:slow_answer, function('s:OnOverdue', [a:buffer]))
    endif
endfunction

function! s:Finish(buffer, part, state) abort
    let l:record = s:Record(a:buffer)
    call timer_stop(l:record.timer)

    if get(l:record.parts, a:part) is# 'loading' && a:buffer == bufnr('')
        call keg#ui#message#Clear(s:loading)
    endif

    let l:record.has_answer = 1
    call keg#ui#status#Set(a:buffer, a:part, [a:state])
endfunction

function! keg#ui#status#FinishLint(buffer, state) abort
    call s:Finish(a:buffer, 'lint', a:state)
endfunction

function! keg#ui#status#FromServer(buffer, state) abort
    if a:state is# 'loading'
        return s:ShowLoading(a:buffer, 'server')
    endif

    " What repaired the linter may have repaired the fixers.
    if a:state isnot# keg#ui#status#Part(a:buffer, 'server') && keg#ui#status#Part(a:buffer, 'fix') is# 'failed'
        call keg#ale#fixers#Recheck(a:buffer)
    endif

    call s:Finish(a:buffer, 'server', a:state)
endfunction
