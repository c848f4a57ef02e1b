" Description: The linter.

let s:refresh_timer = -1
let s:refusals = []

function! s:OnReply(buffer, reply) abort
    if has_key(a:reply, 'result')
        let l:items = a:reply.result.items
    else
        let l:error = a:reply.error
        let l:detail = trim(l:error.message . "\n\n" . get(l:error, 'detail', ''))
        let l:items = [{'lnum': 1, 'col': 1, 'type': 'E', 'text': l:error.message, 'detail': l:detail}]
    endif

    let l:result = get(a:reply, 'result', {})
    call keg#problems#Show(a:buffer, l:items, get(l:result, 'cut', {}))

    let l:was = keg#status#Part(a:buffer, 'lint')
    let l:state = empty(l:result) || has_key(l:result, 'refusal') ? 'failed' : empty(l:result.notes) ? 'ready' : 'off'
    call keg#status#FinishLint(a:buffer, l:state)

    " What mended the linter may have mended the fixers.
    if l:state isnot# l:was && keg#status#Part(a:buffer, 'fix') is# 'failed'
        call keg#fixers#Recheck(a:buffer)
    endif

    " Else the file would look clean.
    if has_key(l:result, 'refusal') && index(s:refusals, l:result.refusal) < 0
        call add(s:refusals, l:result.refusal)
        call keg#message#Warn(l:result.refusal, ' See :KegInfo.')
    endif
endfunction

" Any other language takes an ESLint plugin, so without a package there is
" nothing to start a daemon for.
function! keg#lint#Applies(buffer) abort
    if !keg#buffer#IsFile(a:buffer)
        return 0
    elseif keg#buffer#Filetype(a:buffer) =~# '^\(java\|type\)script'
        return 1
    endif

    return !empty(keg#buffer#PackageOf(fnamemodify(keg#buffer#Path(a:buffer), ':h')))
endfunction

" ALE asks for an executable here. Given a deferred one it starts no job.
function! s:Start(buffer) abort
    if !keg#lint#Applies(a:buffer)
        return ''
    elseif !keg#ale#HasInternals()
        return keg#job#Node(a:buffer)
    endif

    call keg#request#Cancel(getbufvar(a:buffer, 'keg_lint_id', 0))
    call keg#ale#StartLint(a:buffer)
    call keg#status#StartLint(a:buffer)
    let l:is_shown = index(keg#buffer#Shown(), a:buffer) >= 0
    let l:message = keg#buffer#Message(a:buffer, 'vim-lint', {
    \   'fixAhead': l:is_shown && a:buffer == bufnr('') ? keg#fixers#Tools(keg#fixers#Get(a:buffer)) : [],
    \   'cursor': l:is_shown ? line('.', a:buffer == bufnr('') ? win_getid() : bufwinid(a:buffer)) : 1,
    \})
    call setbufvar(a:buffer, 'keg_lint_id', keg#request#Send(a:buffer, l:message, function('s:OnReply', [a:buffer])))
    call keg#ahead#Watch(a:buffer)

    return keg#ale#Deferred()
endfunction

function! s:PlainCommand(buffer) abort
    return keg#job#Command(a:buffer, ['bin/keg-lint', '--for-ale', '--stdin-filename']) . ' %s'
endfunction

function! keg#lint#Define(filetype) abort
    call ale#linter#Define(a:filetype, {
    \   'name': 'keg',
    \   'executable': function('s:Start'),
    \   'command': function('s:PlainCommand'),
    \   'output_stream': 'both',
    \   'callback': 'keg#ale#ReadEslintJson',
    \})
    call keg#lsp#Define(a:filetype)
    call keg#stock#AvoidDoubles()
    call keg#fixers#Register()
endfunction

function! keg#lint#Again(buffer) abort
    call keg#buffer#Call(a:buffer, {-> ale#Queue(0, '', a:buffer)})
endfunction

" Lints again what keg has linted and is on show. ALE sees to the others when
" they are entered, and to the current one when Insert mode ends.
function! keg#lint#Refresh() abort
    let l:current = bufnr('')
    let l:others = filter(uniq(sort(map(getwininfo(), 'v:val.bufnr'))), 'v:val != l:current')

    " The current buffer comes last, because the last lint is the one that is fixed ahead.
    for l:buffer in l:others + (mode() =~# '^[iR]' ? [] : [l:current])
        if getbufvar(l:buffer, 'keg_lint_id', 0) && keg#ale#HasResults(l:buffer)
            call keg#lint#Again(l:buffer)
        endif

        if keg#status#Part(l:buffer, 'fix') is# 'failed'
            call keg#fixers#Recheck(l:buffer)
        endif
    endfor
endfunction

" One change on disk is often told by several workers.
function! keg#lint#RefreshSoon() abort
    call timer_stop(s:refresh_timer)
    let s:refresh_timer = keg#timer#After(50, function('keg#lint#Refresh'))
endfunction
