" Description: What keg#Status() says. The linter and the fixers each have a part.

" An answer that takes longer than this comes from a tool that is loading.
let s:patience = 1000
let s:loading = 'Loading ESLint...'
let s:by_weight = ['failed', 'loading', 'ready']
let s:event_timer = -1

function! s:Weightiest(states) abort
    return get(filter(copy(s:by_weight), 'index(a:states, v:val) >= 0'), 0, 'off')
endfunction

function! s:Record(buffer) abort
    let l:variables = getbufvar(a:buffer, '', {})

    if !has_key(l:variables, 'keg_status')
        let l:variables.keg_status = {'parts': {}, 'told': 'off', 'timer': -1}
    endif

    return l:variables.keg_status
endfunction

function! s:Of(buffer) abort
    let l:parts = get(getbufvar(a:buffer, 'keg_status', {}), 'parts', {})

    return keg#Var(a:buffer, 'enabled') ? s:Weightiest(values(l:parts)) : 'off'
endfunction

function! keg#ui#status#Get(buffer) abort
    return s:Of(a:buffer)
endfunction

function! s:Tell(timer) abort
    let s:event_timer = -1

    if exists('#User#KegStatus')
        doautocmd <nomodeline> User KegStatus
    endif

    if exists('g:keg_private_shows_status')
        redrawstatus!
    endif
endfunction

" From a timer, so that no hook of the user's runs within a write.
function! s:TellIfChanged(buffer) abort
    let l:record = getbufvar(a:buffer, 'keg_status', {})

    if !empty(l:record) && l:record.told isnot# s:Of(a:buffer)
        let l:record.told = s:Of(a:buffer)

        if empty(timer_info(s:event_timer))
            let s:event_timer = keg#load#update#Timer(0, function('s:Tell'))
        endif
    endif
endfunction

augroup keg_status
    autocmd!
    " ALE has no event for being switched off, but sends this one as it clears up.
    autocmd User ALELintPost call map(tabpagebuflist(), 's:TellIfChanged(v:val)')
augroup END

" '' before anything is known.
function! keg#ui#status#Part(buffer, part) abort
    return get(s:Record(a:buffer).parts, a:part, '')
endfunction

function! keg#ui#status#Set(buffer, part, states) abort
    let l:parts = s:Record(a:buffer).parts
    let l:parts[a:part] = s:Weightiest(a:states)
    call s:TellIfChanged(a:buffer)
endfunction

function! s:OnOverdue(buffer, timer) abort
    let l:record = s:Record(a:buffer)

    if keg#ale#IsLinting(a:buffer)
        call keg#ui#status#Set(a:buffer, 'lint', ['loading'])

        " Without a statusline, a file that waits for its first problems would look clean.
        if a:buffer == bufnr('') && !has_key(l:record, 'has_answer') && !keg#ui#message#IsShown('')
            call keg#ui#message#Progress(s:loading)
        endif
    endif
endfunction

function! keg#ui#status#StartLint(buffer) abort
    let l:record = s:Record(a:buffer)

    if !has_key(l:record, 'has_answer')
        call keg#ui#status#Set(a:buffer, 'lint', ['loading'])
    endif

    if empty(timer_info(l:record.timer))
        let l:record.timer = keg#load#update#Timer(s:patience, function('s:OnOverdue', [a:buffer]))
    endif
endfunction

function! keg#ui#status#FinishLint(buffer, state) abort
    let l:record = s:Record(a:buffer)
    call timer_stop(l:record.timer)

    if get(l:record.parts, 'lint') is# 'loading' && a:buffer == bufnr('')
        call keg#ui#message#Clear(s:loading)
    endif

    let l:record.has_answer = 1
    call keg#ui#status#Set(a:buffer, 'lint', [a:state])
endfunction
